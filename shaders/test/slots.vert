#version 450
// Adds the red of t127 at value.xy, and the first number of b13, to value.w.
layout(location = 0) in vec4 position;
layout(location = 1) in vec4 value;
layout(binding = 13) uniform B13 { float constant; };
layout(binding = 227) uniform texture2D t127;
layout(binding = 315) uniform sampler s15;
layout(location = 0) flat out vec4 color;

void main() {
    gl_Position = position;
    color = value;
    color.w += textureLod(sampler2D(t127, s15), value.xy, 0.0).r + constant;
}
