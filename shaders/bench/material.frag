// A material with four samplers. Each value of the constant is another shader.
#version 450
layout(binding = 0) uniform sampler2D images[4];
layout(location = 0) out vec4 target;
layout(constant_id = 0) const uint NUMBER = 0;

void main() {
    vec2 at = gl_FragCoord.xy * (0.01 / float(NUMBER + 1));
    target = texture(images[0], at) * texture(images[1], at) * texture(images[2], at) * texture(images[3], at);
}
