#version 450
// Appends the number 27 to u1.
layout(binding = 401) buffer U1 { uint words[]; };
layout(set = 1, binding = 1) buffer Counter1 { uint count; };

void main() {
    words[atomicAdd(count, 1)] = 27;
}
