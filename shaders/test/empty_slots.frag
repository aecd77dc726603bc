#version 450
#extension GL_EXT_samplerless_texture_functions : require
// The size of a texture, and what a UAV holds after color.x has been written to it. color.w is added.
layout(location = 0) flat in vec4 color;
layout(binding = 100) uniform texture2D t0;
layout(binding = 400, r32f) coherent uniform image2D u0;
layout(location = 0) out vec4 target;

void main() {
    imageStore(u0, ivec2(0), color.xxxx);
    target = vec4(textureSize(t0, 0), imageLoad(u0, ivec2(0)).r, 0.0) + color.w;
}
