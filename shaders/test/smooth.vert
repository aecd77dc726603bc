#version 450
layout(location = 0) in vec4 position;
layout(location = 1) in vec4 value;
layout(location = 0) out vec4 color;
layout(constant_id = 0) const uint ADDED_GREEN = 0;

void main() {
    gl_Position = position;
    gl_PointSize = 1.0;
    color = value + vec4(0, ADDED_GREEN, 0, 0);
}
