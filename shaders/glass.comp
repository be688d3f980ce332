#version 450
#extension GL_EXT_control_flow_attributes : require
#extension GL_GOOGLE_include_directive : require

// One refresh of the whole glass, from link words to the chosen view. The work is bound by memory,
// so the stages are fused, and an invocation takes a quad of four pixels in raster order, which
// makes each access 16 bytes. It keeps to the limits that every Vulkan device has: 128 invocations
// in a group and four storage buffers.

#include "parameters.glsl"

layout(local_size_x = kGroupQuads) in;

layout(constant_id = 0) const int kFeatures = 0;

// Buffers have no padding between rows, but at their end up to a whole group, which saves a test.
layout(std140, binding = 0) uniform ParameterBlock { Parameters p; };
// The words, and after them the line tables.
layout(std430, binding = 1) readonly buffer Words { ivec4 word_quads[]; };
layout(std430, binding = 1) readonly buffer Tables { float tables[]; };
// For each quad its red, green and blue; in the history, those of each further plane in turn.
layout(std430, binding = 2) restrict buffer Openings { vec4 openings[]; };
layout(std430, binding = 3) restrict buffer History { vec4 history[]; };
layout(std430, binding = 4) writeonly buffer Pixels { ivec4 pixel_quads[]; };
layout(std430, binding = 4) writeonly buffer Light { float xyz[]; };

#define Real float
#define Int int
#define to_real float
#define to_int int
#define pick(condition, yes, no) mix(no, yes, condition)
#define has(features) ((kFeatures & (features)) != 0)

int quad_count;
int quad;
int lane;  // The pixel within the quad, which is at:
int column;
int row;

ivec4 words = ivec4(0);
vec4 state[kPlaneCount][3];
ivec4 pixels = ivec4(0);

int load_word() { return words[lane]; }
float load_state(int plane, int color) { return state[plane][color][lane]; }
void store_state(int plane, int color, float value) { state[plane][color][lane] = value; }
void store_pixel(int pixel) { pixels[lane] = pixel; }

void store_light(float x, float y, float z) {
  int at = 3 * (4 * quad + lane);
  xyz[at] = x;
  xyz[at + 1] = y;
  xyz[at + 2] = z;
}

float column_value(int table) { return tables[4 * quad_count + table * p.stride + column]; }

float row_value(int table) {
  return tables[4 * quad_count + kColumnTables * p.stride + kRowTables * row + table];
}

#include "cell.glsl"
#include "controller.glsl"
#include "light.glsl"
#include "pixel.glsl"

int history_index(int plane, int color) { return 3 * ((plane - 1) * quad_count + quad) + color; }

void load_color(int color) {
  state[kOpeningPlane][color] = openings[3 * quad + color];
  if (has(kScanOut)) state[kTargetPlane][color] = history[history_index(kTargetPlane, color)];
  if (has(kSticking)) state[kResidualPlane][color] = history[history_index(kResidualPlane, color)];
}

void store_color(int color) {
  openings[3 * quad + color] = state[kOpeningPlane][color];
  if (has(kScanOut)) history[history_index(kTargetPlane, color)] = state[kTargetPlane][color];
  if (has(kSticking)) history[history_index(kResidualPlane, color)] = state[kResidualPlane][color];
}

// Lanes past the last pixel go round the last row again.
void refresh_lane(int index) {
  lane = index;
  refresh_pixel(column, row);
  bool at_end = column + 1 == p.width;
  column = at_end ? 0 : column + 1;
  row = min(row + int(at_end), p.height - 1);
}

void main() {
  quad_count = int(gl_NumWorkGroups.x * gl_NumWorkGroups.y) * kGroupQuads;
  quad = int(gl_GlobalInvocationID.y * gl_NumWorkGroups.x * kGroupQuads + gl_GlobalInvocationID.x);
  row = int(uint(4 * quad) / uint(p.width));
  column = 4 * quad - row * p.width;
  row = min(row, p.height - 1);

  if (!has(kLeaking)) words = word_quads[quad];
  [[unroll]] for (int color = 0; color < 3; ++color)
    load_color(color);
  if (kFeatures == 0) {
    [[unroll]] for (int i = 0; i < 4; ++i)
      refresh_lane(i);
  } else {
    // Four copies of the effects would take a software driver seconds to compile.
    [[dont_unroll]] for (int i = 0; i < 4; ++i)
      refresh_lane(i);
  }
  [[unroll]] for (int color = 0; color < 3; ++color)
    store_color(color);
  if (!has(kLinearLight)) pixel_quads[quad] = pixels;
}
