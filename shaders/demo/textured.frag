#version 450
layout(location = 0) in vec4 coordinates;
layout(location = 1) in vec4 color;
layout(location = 0) out vec4 target;
layout(binding = 0) uniform texture2D image;
layout(binding = 1) uniform sampler state;

void main() {
    target = texture(sampler2D(image, state), coordinates.xy) * color;
}
