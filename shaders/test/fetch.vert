#version 450
// A point for each vertex or instance, side by side in a viewport of 64x1, with the sum of two inputs as its colour.
layout(location = 0) in vec4 floats;
layout(location = 1) in ivec4 integers;
layout(location = 0) flat out vec4 color;

void main() {
    gl_Position = vec4((gl_VertexIndex + gl_InstanceIndex + 0.5) / 32.0 - 1.0, 0.0, 0.0, 1.0);
    gl_PointSize = 1.0;
    color = floats + vec4(integers);
}
