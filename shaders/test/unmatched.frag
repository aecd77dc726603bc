#version 450
// Behind plain.vert, location 0 has four components where this reads two pairs, and location 1 is not written.
layout(location = 0) flat in vec2 red_green;
layout(location = 0, component = 2) flat in vec2 blue_alpha;
layout(location = 1) flat in vec4 unwritten;
layout(location = 0) out vec4 target;

void main() {
    target = vec4(red_green, blue_alpha) + unwritten;
}
