#version 450
layout(location = 0) flat in vec4 color;
layout(binding = 0) uniform sampler2D image;
layout(location = 0) out vec4 target;
// With this, color.zw are the derivatives of u by x and of v by y. Without, color.z is the level of detail.
layout(constant_id = 0) const bool GRADIENTS = false;

void main() {
    target = GRADIENTS ? texture(image, color.xy + (gl_FragCoord.xy - 0.5) * color.zw)
                       : textureLod(image, color.xy, color.z);
}
