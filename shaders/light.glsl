// From a cell's opening to the light that reaches the eye.

// How one pixel is seen.
struct Sight {
  Real sine2;  // The squared sine of the angle to the normal.
  Real leak;   // The part of the light that passes whatever the cell does.
  Real lean;   // Above 0 grays wash out; below, they darken; below -1, the dark ones swap order.
};

Sight sight_of(Int x, Int y) {
  Real right = p.eye_x - to_real(x) * p.pitch_x;
  Real up = p.eye_y + to_real(y) * p.pitch_y;
  Real aside2 = right * right + up * up;
  Real distance2 = aside2 + p.eye_z * p.eye_z;
  // The tangent of half the angle, unlike the sine, still grows near 90 degrees.
  Real to_tangent = 1.0f / (sqrt(distance2) + p.eye_z);
  Real h = right * to_tangent * pick(right < 0.0f, Real(p.per_left), Real(p.per_right));
  Real v = up * to_tangent * pick(up < 0.0f, Real(p.per_down), Real(p.per_up));
  Real reach2 = h * h + v * v;  // 1 where the contrast is 10.
  Real odds = p.limit_leak * reach2 * sqrt(reach2);
  Sight sight;
  sight.sine2 = aside2 / distance2;
  sight.leak = odds / (1.0f + odds);
  // Without the floor, a gray far beyond the limit would outshine white.
  sight.lean = max(2.5f * v + 0.6f * h * h, Real(-4.0f));
  return sight;
}

Real light_on_axis(Real opening) { return p.black + p.span * opening; }

// Half-raised molecules lean one way, which adds to the amplitude that passes the second polariser
// or takes from it. Black and white stay where they are.
Real light_off_axis(Real opening, Sight sight, int color) {
  Real amplitude = sqrt(max(opening, Real(0.0f)));
  Real seen = amplitude + sight.lean * amplitude * (1.0f - amplitude) /
                              (1.0f + max(sight.lean, Real(0.0f)) * amplitude);
  Real light = light_on_axis(seen * seen);
  return (light + (1.0f - light) * sight.leak) * exp2(sight.sine2 * -p.falloff[color]);
}

// The power of sRGB as a polynomial in the fourth root, good to 0.013 of a code.
Int srgb_code(Real light) {
  Real linear = min(max(light, Real(0.0f)), Real(1.0f));
  Real r = sqrt(sqrt(linear));
  Real curve = (((19.505587f * r - 82.475079f) * r + 283.58285f) * r + 50.988173f) * r - 16.595734f;
  return to_int(pick(linear < 0.0031308f, linear * (12.92f * 255.0f), curve) + 0.5f);
}
