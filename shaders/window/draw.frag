#version 450

layout(binding = 0) uniform sampler2D image;

layout(location = 0) in vec2 texel;
layout(location = 1) in vec4 color;

layout(location = 0) out vec4 out_color;

void main() { out_color = color * textureLod(image, texel, 0.0); }
