#version 450
layout(location = 0) in vec4 position;
layout(location = 1) in vec4 in_coordinates;
layout(location = 2) in vec4 in_color;
layout(location = 0) out vec4 coordinates;
layout(location = 1) out vec4 color;

void main() {
    gl_Position = position;
    coordinates = in_coordinates;
    color = in_color;
}
