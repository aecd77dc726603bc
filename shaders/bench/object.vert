// A triangle of three pixels on a 64x64 target, moved by an object's matrix. Each value of the constant is another shader.
#version 450
layout(binding = 0) uniform Object { mat4 matrix; vec4 tint; };
layout(constant_id = 0) const uint NUMBER = 0;

void main() {
    vec2 position = (8.0 + vec2(gl_VertexIndex == 1, gl_VertexIndex == 2) * 2.25) / 32.0;
    gl_Position = matrix * vec4(position.x - 1.0, 1.0 - position.y, 0.5, 1.0) * float(NUMBER + 1);
}
