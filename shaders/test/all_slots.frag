#version 450
// An array takes a descriptor for each of its registers. Every eighth texture is read, each with a sampler of its own.
layout(location = 0) flat in vec4 color;
layout(binding = 0) uniform B { vec4 constant; } b[14];
layout(binding = 100) uniform texture2D t[128];
layout(binding = 300) uniform sampler s[16];
layout(location = 0) out vec4 target;

#define TEXEL(n) textureLod(sampler2D(t[8 * (n) + 7], s[n]), color.xy, 0.0).r
#define FOUR_TEXELS(n) TEXEL(n) + TEXEL(n + 1) + TEXEL(n + 2) + TEXEL(n + 3)
#define TWO_CONSTANTS(n) b[n].constant.x + b[n + 1].constant.x

void main() {
    float texels = FOUR_TEXELS(0) + FOUR_TEXELS(4) + FOUR_TEXELS(8) + FOUR_TEXELS(12);
    float constants = TWO_CONSTANTS(0) + TWO_CONSTANTS(2) + TWO_CONSTANTS(4) + TWO_CONSTANTS(6) + TWO_CONSTANTS(8) +
                      TWO_CONSTANTS(10) + TWO_CONSTANTS(12);
    target = vec4(texels, constants, 0.0, 0.0);
}
