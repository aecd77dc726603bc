#version 450
layout(triangles) in;
layout(line_strip, max_vertices = 4) out;
layout(location = 0) flat in vec4 colors[];
layout(location = 0) flat out vec4 color;

void main() {
    for (int i = 0; i < 4; i++) {
        gl_Position = gl_in[i % 3].gl_Position;
        color = colors[0];
        EmitVertex();
    }
}
