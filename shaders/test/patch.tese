#version 450
// With Direct3D's upper-left domain, `cw` keeps the winding of the patch.
layout(triangles, cw) in;
layout(location = 0) in vec4 colors[];
layout(location = 0) flat out vec4 color;

void main() {
    gl_Position = mat3x4(gl_in[0].gl_Position, gl_in[1].gl_Position, gl_in[2].gl_Position) * gl_TessCoord;
    color = colors[0];
}
