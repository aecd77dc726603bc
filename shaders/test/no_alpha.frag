#version 450
layout(location = 0) flat in vec4 color;
layout(location = 0) out vec3 target;

void main() {
    target = color.rgb;
}
