#version 450
layout(location = 0) in vec4 color;
layout(location = 0) out vec4 target;
layout(constant_id = 0) const uint ADDED_RED = 0;
layout(constant_id = 2) const float ADDED_BLUE = 0.0;

void main() {
    target = color + vec4(ADDED_RED, 0, ADDED_BLUE, 0);
}
