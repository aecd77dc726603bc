// Instance 0 is a triangle of three pixels on a 64x64 target. Instance n scatters triangles with legs of n pixels
// over a 512x512 one.
#version 450

void main() {
    int triangle = gl_VertexIndex / 3;
    vec2 corner = vec2(gl_VertexIndex % 3 == 1, gl_VertexIndex % 3 == 2);
    vec2 place = fract(vec2(0.7548777, 0.5698403) * float(triangle)) * float(512 - gl_InstanceIndex);
    vec2 position = gl_InstanceIndex == 0 ? (8.0 + corner * 2.25) / 32.0 : (place + corner * gl_InstanceIndex) / 256.0;
    gl_Position = vec4(position.x - 1.0, 1.0 - position.y, 0.5, 1.0);
}
