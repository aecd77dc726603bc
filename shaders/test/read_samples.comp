// Copies every sample of a multisampled image to a buffer.
#version 450
layout(binding = 0) uniform sampler2DMS image;
layout(set = 1, binding = 0) buffer Samples { vec4 samples[]; };

void main() {
    uvec3 id = gl_GlobalInvocationID, size = gl_NumWorkGroups;
    samples[(id.y * size.x + id.x) * size.z + id.z] = texelFetch(image, ivec2(id.xy), int(id.z));
}
