#version 450
// color.xy is the place, and color.z the reference.
layout(location = 0) flat in vec4 color;
layout(binding = 100) uniform texture2D t0;
layout(binding = 300) uniform sampler s0;
layout(location = 0) out vec4 target;

void main() {
    target = vec4(textureLod(sampler2DShadow(t0, s0), color.xyz, 0.0));
}
