// Writes one kind of input, chosen by a specialization constant.
#version 450
layout(location = 0) in vec4 perspective;
layout(location = 1) in Block {
    noperspective vec2 linear;
    flat int provoking;
    vec2 pair[2];
} block;
layout(location = 5, component = 0) centroid in vec2 at_centroid;
layout(location = 6) in mat2 matrix;
layout(location = 0) out vec4 target;
layout(constant_id = 0) const int KIND = 0;

void main() {
    vec2 pair[2] = block.pair;
    switch (KIND + 1) {
    case 1: target = perspective; break;
    case 2: target = vec4(block.linear, block.provoking, gl_FrontFacing); break;
    case 3: target = vec4(pair[1].y, block.pair[0].x, matrix * vec2(1.0, 0.5)); break;
    case 4: target = gl_FragCoord; break;
    case 5: target = vec4(dFdx(perspective.x), dFdy(perspective.y), gl_FragCoord.w, 1.0); break;
    default: target = vec4(at_centroid, interpolateAtSample(perspective, 1).xy); break;
    }
}
