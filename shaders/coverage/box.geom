// Replaces a triangle by the box of pixels around it, and hands on the polygon that the triangle snaps to.
// src/coverage/geometry.rs sets the constants, moves the interface and fills in the two empty functions.
#version 450

layout(triangles) in;
layout(triangle_strip, max_vertices = 4) out;

// These two become the built-in Position. Loose variables match whatever block the host's vertex shader has.
layout(location = 6) in vec4 clip_position[];
layout(location = 6) out vec4 corner_position;

// Nine vertices in 1/256 pixel, then their count.
layout(location = 0) flat out ivec4 polygon[5];
// What FragCoord is on the triangle's plane.
layout(location = 5) out vec4 window_position;
// The clip distances and then the cull distances, over w.
layout(location = 7) out vec4 distances[2];

// Constants: Direct3D's viewport, and the largest that Vulkan's may be.
float viewport_x, viewport_y, viewport_width, viewport_height, min_depth, max_depth;
int max_width, max_height;
// The bias is in depth units or, for a float depth buffer, in that format's steps.
float depth_bias, slope_bias, bias_clamp;
int float_depth, depth_clip, clip_count, cull_count;

// Two elements for each vertex.
vec4 vertex_distances[6];

void load_distances() {}

// A varying at a corner is v0 * weights.x + (v1 - v0) * weights.y + (v2 - v0) * weights.z. With the perspective
// weights that is the value over w, which is linear on the screen even beyond the triangle's horizon.
vec3 perspective_weights, linear_weights;

void emit_varyings() {}

const int MAX_VERTICES = 9;
const float GUARD_BAND = 32768.0;

// a.x * b.y - a.y * b.x, rounded only once.
float cross_exact(const ivec2 a, const ivec2 b) {
    int high0, low0, high1, low1;
    imulExtended(a.x, b.y, high0, low0);
    imulExtended(a.y, b.x, high1, low1);
    uint borrow;
    uint low = usubBorrow(uint(low0), uint(low1), borrow);
    int high = high0 - high1 - int(borrow);
    return high == int(low) >> 31 ? float(int(low)) : float(high) * 4294967296.0 + float(low);
}

float bias_of(const float slope, const float largest_depth) {
    const int EXPONENT_BITS = 0x7f800000;
    float step = float_depth == 0 ? 1.0 : intBitsToFloat(floatBitsToInt(largest_depth) & EXPONENT_BITS) / 8388608.0;
    float bias = depth_bias * step + (slope_bias == 0.0 ? 0.0 : slope_bias * slope);
    return bias_clamp > 0.0 ? min(bias, bias_clamp) : bias_clamp < 0.0 ? max(bias, bias_clamp) : bias;
}

void main() {
    load_distances();
    for (int i = 0; i < clip_count + cull_count; i++) {
        vec3 three = vec3(
            vertex_distances[i >> 2][i & 3], vertex_distances[2 + (i >> 2)][i & 3], vertex_distances[4 + (i >> 2)][i & 3]);
        // A NaN is outside, and in a clip distance it drops the triangle.
        if (!any(greaterThanEqual(three, vec3(0.0))) || i < clip_count && any(isnan(three))) return;
    }

    vec2 scale = vec2(viewport_width, -viewport_height) * 0.5;
    vec2 center = vec2(viewport_x, viewport_y) + abs(scale);
    vec2 reach = (GUARD_BAND - abs(center)) / abs(scale);
    vec4 planes[6] = vec4[](
        vec4(0, 0, 1, 0), vec4(0, 0, -1, 1),
        vec4(1, 0, 0, reach.x), vec4(-1, 0, 0, reach.x), vec4(0, 1, 0, reach.y), vec4(0, -1, 0, reach.y));
    vec4 v0 = clip_position[0], v1 = clip_position[1], v2 = clip_position[2];
    if (any(isnan(v0 + v1 + v2)) || any(isinf(v0 + v1 + v2))) return;

    // The guard band's planes also keep w above 0.
    vec4 vertices[MAX_VERTICES];
    vertices[0] = v0, vertices[1] = v1, vertices[2] = v2;
    int count = 3;
    bool clipped = false;
    for (int index = depth_clip != 0 ? 0 : 2; index < 6; index++) {
        vec4 plane = planes[index];
        if (dot(plane, v0) >= 0.0 && dot(plane, v1) >= 0.0 && dot(plane, v2) >= 0.0) continue;
        clipped = true;
        vec4 kept[MAX_VERTICES];
        int kept_count = 0;
        for (int i = 0; i < count; i++) {
            vec4 a = vertices[i], b = vertices[i + 1 == count ? 0 : i + 1];
            bool a_inside = dot(plane, a) >= 0.0;
            if (a_inside && kept_count < MAX_VERTICES) kept[kept_count++] = a;
            if (a_inside != dot(plane, b) >= 0.0 && kept_count < MAX_VERTICES) {
                // Always from the inside out, so that two triangles cut their shared edge at the same point.
                vec4 inner = a_inside ? a : b, outer = a_inside ? b : a;
                precise vec4 cut = inner + (outer - inner) * (dot(plane, inner) / (dot(plane, inner) - dot(plane, outer)));
                kept[kept_count++] = cut;
            }
        }
        vertices = kept;
        count = kept_count;
    }
    if (count < 3) return;

    ivec2 snapped[MAX_VERTICES];
    ivec2 low = ivec2(0x7fffffff), high = -low;
    for (int i = 0; i < MAX_VERTICES; i++) {
        vec4 vertex = vertices[min(i, count - 1)];
        if (vertex.w <= 0.0) return;
        precise vec2 pixels = vertex.xy * (1.0 / vertex.w) * scale + center;
        snapped[i] = ivec2(roundEven(clamp(pixels, -GUARD_BAND, GUARD_BAND) * 256.0));
        low = min(low, snapped[i]), high = max(high, snapped[i]);
    }

    // Vulkan's viewport is the whole pixels of Direct3D's that a target can have.
    ivec2 first = max(ivec2(floor(vec2(viewport_x, viewport_y))), 0);
    ivec2 last = ivec2(floor(vec2(viewport_x + viewport_width, viewport_y + viewport_height)));
    last = min(last, ivec2(max_width, max_height));
    low = max(low >> 8, first), high = min((high + 255) >> 8, last);
    if (any(greaterThanEqual(low, high))) return;

    // Positive if the triangle is clockwise on the target.
    ivec2 edge1 = snapped[1] - snapped[0], edge2 = snapped[2] - snapped[0];
    mat3 homogeneous = mat3(v0.xyw, v1.xyw, v2.xyw);
    float area = clipped ? -determinant(homogeneous) : cross_exact(edge1, edge2);
    if (area == 0.0) return;

    vec3 w = vec3(v0.w, v1.w, v2.w), z = vec3(v0.z, v1.z, v2.z);
    float bias = 0.0;
    if (depth_bias != 0.0 || slope_bias != 0.0) {
        vec3 depths = z / w;
        vec2 rises = depths.yz - depths.x;
        vec2 slopes = clipped ? (z * inverse(homogeneous)).xy / scale
                              : (rises.x * vec2(edge2.yx) - rises.y * vec2(edge1.yx)) * 256.0 / area;
        float largest = 0.0;
        for (int i = 0; i < count; i++) {
            largest = max(largest, abs(min_depth + vertices[i].z / vertices[i].w * (max_depth - min_depth)));
        }
        bias = bias_of(max(abs(slopes.x), abs(slopes.y)) * (max_depth - min_depth), largest);
    }
    for (int corner = 0; corner < 4; corner++) {
        // The box winds as the triangle does, so culling and FrontFacing need no help.
        bvec2 far = bvec2((corner & 1) != 0, (corner & 2) != 0);
        ivec2 pixel = mix(low, high, area > 0.0 ? far : far.yx);
        float depth;
        if (clipped) {
            vec3 weights = inverse(homogeneous) * vec3((vec2(pixel) - center) / scale, 1.0);
            perspective_weights = vec3(weights.x + weights.y + weights.z, weights.yz);
            linear_weights = vec3(1.0, weights.yz * w.yz);
            depth = dot(weights, z);
        } else {
            ivec2 offset = (pixel << 8) - snapped[0];
            vec2 weights = vec2(cross_exact(offset, edge2), cross_exact(edge1, offset)) / area;
            vec3 over_w = 1.0 / w, depths = z * over_w;
            perspective_weights = vec3(over_w.x + dot(weights, over_w.yz - over_w.x), weights * over_w.yz);
            linear_weights = vec3(1.0, weights);
            depth = depths.x + dot(weights, depths.yz - depths.x);
        }
        corner_position = vec4((vec2(pixel - first) / vec2(last - first) * 2.0 - 1.0) * vec2(1.0, -1.0), 0.5, 1.0);
        window_position = vec4(pixel, min_depth + depth * (max_depth - min_depth) + bias, perspective_weights.x);
        for (int i = 0; i < 2; i++) {
            vec4 d0 = vertex_distances[i];
            distances[i] = mat3x4(d0, vertex_distances[2 + i] - d0, vertex_distances[4 + i] - d0) * perspective_weights;
        }
        polygon[0] = ivec4(snapped[0], snapped[1]);
        polygon[1] = ivec4(snapped[2], snapped[3]);
        polygon[2] = ivec4(snapped[4], snapped[5]);
        polygon[3] = ivec4(snapped[6], snapped[7]);
        polygon[4] = ivec4(snapped[8], count, 0);
        gl_PrimitiveID = gl_PrimitiveIDIn;
        emit_varyings();
        EmitVertex();
    }
}
