// Samples to the right of the texture, where the address mode decides the colour.
#version 450
layout(binding = 0) uniform sampler2D image;
layout(location = 0) out vec4 target;

void main() {
    target = texture(image, vec2(2.5, 0.5));
}
