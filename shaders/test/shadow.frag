#version 450
layout(location = 0) flat in vec4 color;
layout(binding = 0) uniform sampler2DShadow image;
layout(location = 0) out vec4 target;

void main() {
    target = vec4(textureLod(image, color.xyw, 0.0));
}
