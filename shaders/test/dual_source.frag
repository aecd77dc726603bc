#version 450
layout(location = 0) flat in vec4 color;
layout(location = 0, index = 0) out vec4 target;
layout(location = 0, index = 1) out vec4 second;

void main() {
    target = color;
    second = color.wzyx;
}
