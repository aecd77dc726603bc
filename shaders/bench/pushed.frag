#version 450
layout(push_constant) uniform Constants { vec4 color; };
layout(location = 0) out vec4 target;

void main() {
    target = color;
}
