#version 450

// Dear ImGui's triangles, which come in pixels from the top left.

layout(push_constant) uniform Window { vec2 size; } window;

layout(location = 0) in vec2 position;
layout(location = 1) in vec2 texel;
layout(location = 2) in vec4 color;

layout(location = 0) out vec2 out_texel;
layout(location = 1) out vec4 out_color;

void main() {
  out_texel = texel;
  out_color = color;
  gl_Position = vec4(2.0 * position / window.size - 1.0, 0.0, 1.0);
}
