// Weights the colour by the share of samples that are covered, as Direct2D does. coordinates.x is their number.
#version 450
layout(location = 0) in vec4 coordinates;
layout(location = 1) in vec4 color;
layout(location = 0) out vec4 target;

void main() {
    target = color * float(bitCount(gl_SampleMaskIn[0])) / round(coordinates.x);
}
