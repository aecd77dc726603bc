#version 450
layout(location = 0) flat in vec4 place;
layout(binding = 0) uniform samplerCube cube;
layout(location = 0) out vec4 target;

void main() {
    target = textureLod(cube, place.xyz, 0.0);
}
