#version 450
#extension GL_GOOGLE_include_directive : require

// One refresh of the whole glass, from link words to the chosen view. The stages are fused, since
// the work is bound by memory. It keeps to the limits that every Vulkan device has: 128 invocations
// in a group and four storage buffers.

#include "parameters.glsl"

layout(local_size_x = kGroupWidth) in;

layout(constant_id = 0) const int kFeatures = 0;

layout(std140, binding = 0) uniform ParameterBlock { Parameters p; };
// The line tables, then the words.
layout(std430, binding = 1) restrict readonly buffer Input { int given[]; };
layout(std430, binding = 2) restrict buffer Openings { float openings[]; };
// The other planes of the state, one after the other.
layout(std430, binding = 3) restrict buffer History { float history[]; };
// A pixel as R, G, B, A bytes or as three floats. Rows are unpadded.
layout(std430, binding = 4) restrict writeonly buffer Output { int written[]; };

#define Real float
#define Int int
#define to_real float
#define to_int int
#define pick(condition, yes, no) mix(no, yes, condition)
#define has(features) ((kFeatures & (features)) != 0)

int column;
int row;

int pixel_index() { return row * p.width + column; }

int load_word() { return given[kColumnTables * p.stride + kRowTables * p.height + pixel_index()]; }

float column_value(int table) { return intBitsToFloat(given[table * p.stride + column]); }

float row_value(int table) {
  return intBitsToFloat(given[kColumnTables * p.stride + kRowTables * row + table]);
}

int state_index(int plane, int color) {
  return (3 * (max(plane - 1, 0) * p.height + row) + color) * p.stride + column;
}

float load_state(int plane, int color) {
  if (plane == kOpeningPlane) return openings[state_index(plane, color)];
  return history[state_index(plane, color)];
}

void store_state(int plane, int color, float value) {
  if (plane == kOpeningPlane) {
    openings[state_index(plane, color)] = value;
  } else {
    history[state_index(plane, color)] = value;
  }
}

void store_pixel(int pixel) { written[pixel_index()] = pixel; }

void store_light(float x, float y, float z) {
  written[3 * pixel_index()] = floatBitsToInt(x);
  written[3 * pixel_index() + 1] = floatBitsToInt(y);
  written[3 * pixel_index() + 2] = floatBitsToInt(z);
}

#include "cell.glsl"
#include "controller.glsl"
#include "light.glsl"
#include "pixel.glsl"

void main() {
  column = int(gl_GlobalInvocationID.x);
  row = int(gl_GlobalInvocationID.y);
  if (column < p.width) refresh_pixel(column, row);
}
