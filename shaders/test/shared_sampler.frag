#version 450
// s0 meets three textures in main, and s1 meets two through a parameter. color.xy is the place, and color.w is added.
layout(location = 0) flat in vec4 color;
layout(binding = 100) uniform texture2D t0;
layout(binding = 101) uniform utexture2D t1;
layout(binding = 102) uniform texture2D t2;
layout(binding = 300) uniform sampler s0;
layout(binding = 301) uniform sampler s1;
layout(location = 0) out vec4 target;

float red(texture2D image) {
    return textureLod(sampler2D(image, s1), color.xy, 0.0).r;
}

void main() {
    target.r = textureLod(sampler2D(t0, s0), color.xy, 0.0).r;
    target.g = textureGather(usampler2D(t1, s0), color.xy).r;
    target.b = textureLod(sampler2D(t2, s0), color.xy, 0.0).r;
    target.a = red(t0) + red(t2);
    target += color.w;
}
