#version 450
// The last register of each kind. color.xy is a place in the texture, color.z the index of a constant, and color.w is added.
layout(location = 0) flat in vec4 color;
layout(binding = 13) uniform B13 { vec4 constants[4096]; };
layout(binding = 227) uniform texture2D t127;
layout(binding = 315) uniform sampler s15;
layout(location = 0) out vec4 target;

void main() {
    target = textureLod(sampler2D(t127, s15), color.xy, 0.0) + constants[int(color.z)] + color.w;
}
