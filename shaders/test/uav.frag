#version 450
layout(location = 0) flat in vec4 color;
// For each pixel of 64x64 layer color.a: how often the shader ran, and the coverage that it saw.
layout(set = 1, binding = 0) buffer Pixels { uvec2 pixels[]; };

void main() {
    uint index = uint(gl_FragCoord.y) * 64u + uint(gl_FragCoord.x) + uint(color.a) * 4096u;
    atomicAdd(pixels[index].x, 1u);
    atomicOr(pixels[index].y, uint(gl_SampleMaskIn[0]));
}
