#version 450
// Draws each triangle through the viewport whose index is the colour's alpha.
layout(triangles) in;
layout(triangle_strip, max_vertices = 3) out;
layout(location = 0) flat in vec4 colors[];
layout(location = 0) flat out vec4 color;

void main() {
    for (int i = 0; i < 3; i++) {
        gl_Position = gl_in[i].gl_Position;
        gl_ViewportIndex = int(colors[0].a);
        color = colors[0];
        EmitVertex();
    }
}
