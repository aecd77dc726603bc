// A material with four textures, four samplers and an object's colour. Each value of the constant is another shader.
#version 450
layout(binding = 0) uniform Object { mat4 matrix; vec4 tint; };
layout(binding = 1) uniform texture2D images[4];
layout(binding = 2) uniform sampler samplers[4];
layout(location = 0) out vec4 target;
layout(constant_id = 0) const uint NUMBER = 0;

#define SAMPLE(n) texture(sampler2D(images[n], samplers[n]), at)

void main() {
    vec2 at = gl_FragCoord.xy * (0.01 / float(NUMBER + 1));
    target = tint * SAMPLE(0) * SAMPLE(1) * SAMPLE(2) * SAMPLE(3);
}
