// The coordinates are the position in the shadow map, the depth from the light, and how much light falls here.
#version 450
layout(location = 0) in vec4 coordinates;
layout(location = 1) in vec4 color;
layout(location = 0) out vec4 target;
layout(binding = 0) uniform texture2D image;
layout(binding = 1) uniform samplerShadow state;

void main() {
    float lit = texture(sampler2DShadow(image, state), coordinates.xyz) * coordinates.w;
    target = vec4(color.rgb * mix(vec3(0.26, 0.28, 0.38), vec3(1.1, 1.05, 0.95), lit), color.a);
}
