#version 450
layout(location = 0) in vec4 position;
layout(location = 1) in vec4 value;
layout(location = 0) out vec4 perspective;
layout(location = 1) out Block {
    noperspective vec2 linear;
    flat int provoking;
    vec2 pair[2];
} block;
layout(location = 5, component = 0) centroid out vec2 at_centroid;
layout(location = 6) out mat2 matrix;

void main() {
    gl_Position = position;
    perspective = value;
    block.linear = value.xy;
    block.provoking = int(value.z * 100.0);
    block.pair = vec2[](value.xy, value.zw);
    at_centroid = value.xy;
    matrix = mat2(value.wz, value.yx);
}
