#version 450
layout(location = 0) in vec4 position;
layout(location = 1) in vec4 value;
layout(location = 0) flat out vec4 color;
out float gl_ClipDistance[1];

void main() {
    gl_Position = position;
    gl_ClipDistance[0] = position.x;
    color = value;
}
