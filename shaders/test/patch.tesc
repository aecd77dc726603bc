#version 450
layout(vertices = 3) out;
layout(location = 0) flat in vec4 inputs[];
layout(location = 0) out vec4 colors[];

void main() {
    gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
    colors[gl_InvocationID] = inputs[gl_InvocationID];
    gl_TessLevelOuter = float[](2, 2, 2, 1);
    gl_TessLevelInner = float[](2, 1);
}
