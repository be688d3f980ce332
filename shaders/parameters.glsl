// What the host tells the kernels about one refresh. Like its neighbours, this file is GLSL that
// also compiles as C++: see pixel.glsl. docs/optics.md explains the model.

// Features. One that is off is compiled out of the shader, and skipped on the CPU.
const int kLeaking = 1;  // Nothing is scanned: the cells lose their charge.
const int kGrayResponse = 2;
const int kScanOut = 4;
const int kVoltageError = 8;  // The next two need it.
const int kCrosstalk = 16;
const int kSticking = 32;
const int kOffAxis = 64;
const int kUneven = 128;
// What is written. With none of these, the glass as sRGB.
const int kDataView = 256;
const int kDriveView = 512;
const int kLinearLight = 1024;

// The state, a number a sub-pixel in each plane. "Opening" is a cell's transmission on a scale from
// 0, driven black, to 1, white.
const int kOpeningPlane = 0;
const int kTargetPlane = 1;    // The opening last asked for. Only with kScanOut.
const int kResidualPlane = 2;  // Volts left by ions. Only with kSticking.
const int kPlaneCount = 3;

// Tables with an entry for each column, and for each row.
const int kLineGain = 0;  // The backlight is the product of a column's gain and a row's.
const int kLineCode = 1;  // The mean code. Columns have three tables, one for each colour.
const int kColumnTables = 4;
const int kRowTables = 2;

const int kGroupQuads = 128;  // Invocations in a work group of glass.comp.

// The voltage curve of a normally-white cell is 1 / (1 + (V / kHalfVolts) ^ kSteepness). The source
// drivers span 0.8 V to 5 V, where it has the two values below.
const float kHalfVolts = 1.825f;
const float kSteepness = 9.2f;
const float kCurveAtWhite = 0.9995f;
const float kCurveAtBlack = 0.0001f;

// Laid out by the rules of std140, which are those of C++ as long as the vectors come first.
struct Parameters {
  vec4 from_red;  // What an open red cell adds to the output: linear sRGB, or XYZ.
  vec4 from_green;
  vec4 from_blue;
  vec4 falloff;  // Halvings of each colour's light between the normal and a grazing view.

  int features;
  int width;
  int height;
  int stride;  // The length of a column table, and on the CPU of a row of the state.

  // A code is six bits from lanes 0 to 2 and two more, each shifted into place.
  int six_shift;
  int two_shift;
  int two_at;
  int two_step;

  // A code in eighths of a driver's level: code * slope - offset, no less than the code itself.
  int eighths_slope;
  int eighths_offset;
  int eighths_max;
  int level_shift;  // From a level up to eight bits.
  int phase;        // Of FRC and inversion.

  int polarity_row_shift;
  int polarity_column_mask;

  float ladder_step;  // A level's place between black and white, before gamma.
  float ladder_offset;
  float gamma;

  // Time constants in refreshes, and what `relax` makes of them over a whole one.
  float to_black_tau;
  float to_white_tau;
  float to_black_end;
  float to_black_mean;
  float to_white_end;
  float to_white_mean;
  float row_delay;     // In refreshes.
  float target_known;  // 1 if the target plane is current, else 0.

  float leak_steps;  // The refresh in time constants of the leak, times kSteepness.
  float leak_keep;   // exp(-leak_steps)

  float vcom_error_v;
  float column_coupling_v;  // For each code between a sub-pixel and the mean of its line.
  float row_coupling_v;
  float residual_known;  // Like target_known.
  float residual_build;  // The part of the way that the residual goes in this refresh.
  float residual_decay;
  float residual_per_leaked_v;

  float black;  // The light of a closed cell, of that of an open one.
  float span;   // What opening adds to it.

  // From the first pixel to the eye (right, up, out), and from a pixel to the next.
  float eye_x;
  float eye_y;
  float eye_z;
  float pitch_x;
  float pitch_y;
  // 1 / tan(angle / 2) for the angle at which the contrast falls to 10.
  float per_left;
  float per_right;
  float per_up;
  float per_down;
  float limit_leak;  // The odds that a closed cell passes light, at those angles.
};
