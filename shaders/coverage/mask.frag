// Computes which samples of this pixel lie inside the polygon from box.geom.
// src/coverage/fragment.rs links it into the host's fragment shader, which calls main first.
#version 450
#extension GL_EXT_demote_to_helper_invocation : require

layout(location = 0) flat in ivec4 polygon[5];
layout(location = 5) in vec4 window_position;
layout(location = 6) in vec4 distances[2];

// Constants: ForcedSampleCount, and how many of the distances clip.
int samples, clip_count;

// The results.
int coverage;
vec2 centroid_offset;

// The standard patterns in 1/16 pixel from the centre. That of n samples starts at n - 1.
const ivec2 PATTERNS[31] = ivec2[](
    ivec2(0, 0),
    ivec2(4, 4), ivec2(-4, -4),
    ivec2(-2, -6), ivec2(6, -2), ivec2(-6, 2), ivec2(2, 6),
    ivec2(1, -3), ivec2(-1, 3), ivec2(5, 1), ivec2(-3, -5), ivec2(-5, 5), ivec2(-7, -1), ivec2(3, 7), ivec2(7, -7),
    ivec2(1, 1), ivec2(-1, -3), ivec2(-3, 2), ivec2(4, -1), ivec2(-5, -2), ivec2(2, 5), ivec2(5, 3), ivec2(3, -5),
    ivec2(-2, 6), ivec2(0, -7), ivec2(-4, -6), ivec2(-6, 4), ivec2(-8, 0), ivec2(7, -4), ivec2(6, 7), ivec2(-7, -8));

vec2 sample_offset(const int index) {
    return vec2(PATTERNS[samples - 1 + (index & (samples - 1))]) / 16.0;
}

// floor((a.x * b.y - a.y * b.x) / 16), held at 2^30: no sample's offset can change the sign from there.
int edge_function(const ivec2 a, const ivec2 b) {
    int high0, low0, high1, low1;
    imulExtended(a.x, b.y, high0, low0);
    imulExtended(a.y, b.x, high1, low1);
    uint borrow;
    uint low = usubBorrow(uint(low0), uint(low1), borrow);
    int high = high0 - high1 - int(borrow);
    return high >= 4 ? 1 << 30 : high < -4 ? -(1 << 30) : high << 28 | int(low >> 4);
}

// The samples that have this edge to their left. Counting a sample on the edge, and the edge's top end but not its
// bottom, is the top-left rule.
int right_of(const ivec2 from, const ivec2 to) {
    ivec2 center = ivec2(floor(window_position.xy)) * 256 + 128;
    ivec2 top = from.y < to.y ? from : to, along = (from.y < to.y ? to : from) - top, offset = center - top;
    int at_center = edge_function(offset, along), mask = 0;
    for (int index = 0; index < samples; index++) {
        ivec2 position = PATTERNS[samples - 1 + index];
        bool beside = uint(offset.y + 16 * position.y) < uint(along.y);
        mask |= int(beside) * int(at_center + position.x * along.y - position.y * along.x >= 0) << index;
    }
    return mask;
}

// What the host's shader reads as a clip or cull distance.
float distance_at_center(const int index) {
    return (index < 4 ? distances[0] : distances[1])[index & 3] / window_position.w;
}

// The samples where none of the first `count` distances is negative. Over w, a distance is linear on the screen.
int unclipped(const vec4 at_center, const int count) {
    bvec4 clips = lessThan(ivec4(0, 1, 2, 3), ivec4(count));
    vec4 right = dFdx(at_center), down = dFdy(at_center);
    int mask = 0;
    for (int index = 0; index < samples; index++) {
        vec2 offset = sample_offset(index);
        vec4 here = mix(vec4(0.0), at_center + right * offset.x + down * offset.y, clips);
        mask |= int(all(greaterThanEqual(here, vec4(0.0)))) << index;
    }
    return mask;
}

void main() {
    // A sample is inside if an odd number of edges are to its left. That holds even if snapping dents the polygon.
    coverage = right_of(polygon[0].xy, polygon[0].zw) ^ right_of(polygon[0].zw, polygon[1].xy);
    ivec2 last = polygon[1].xy;
    for (int index = 3; index < polygon[4].z; index++) {
        ivec4 two = index < 4 ? polygon[1] : index < 6 ? polygon[2] : index < 8 ? polygon[3] : polygon[4];
        ivec2 next = (index & 1) == 0 ? two.xy : two.zw;
        coverage ^= right_of(last, next);
        last = next;
    }
    coverage ^= right_of(last, polygon[0].xy);
    if (clip_count > 0) coverage &= unclipped(distances[0], clip_count);
    if (clip_count > 4) coverage &= unclipped(distances[1], clip_count - 4);

    bool partial = coverage != 0 && coverage != (1 << samples) - 1;
    centroid_offset = partial ? sample_offset(findLSB(coverage)) : vec2(0.0);
    // Not a discard: the covered pixels beside this one still need it for their derivatives.
    if (coverage == 0) demote;
}
