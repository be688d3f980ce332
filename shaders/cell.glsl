// The liquid crystal: from a level to a voltage, and from a voltage to an opening over time.

// A cell over some stretch of time.
struct Course {
  Real end;
  Real mean;
};

// The drivers' ladder is the inverse of the voltage curve at a power law. So with the right voltage
// on the cell the two cancel, and only an error needs the way through volts. Level 0 stays just
// above zero, which keeps logarithms finite and the state clear of denormals.
Real opening_of_level(Int level) {
  Real steps = to_real(level);
  Real place = min(steps * p.ladder_step + p.ladder_offset, steps + 1e-6f);
  return min(pow(place, Real(p.gamma)), Real(1.0f));
}

// (V / kHalfVolts) ^ kSteepness
Real odds_of_opening(Real opening) {
  return 1.0f / (kCurveAtBlack + (kCurveAtWhite - kCurveAtBlack) * opening) - 1.0f;
}

Real opening_of_curve(Real curve) {
  Real opening = (curve - kCurveAtBlack) * (1.0f / (kCurveAtWhite - kCurveAtBlack));
  return min(max(opening, Real(1e-12f)), Real(1.0f));
}

Real volts_of_opening(Real opening) {
  return kHalfVolts * pow(odds_of_opening(opening), Real(1.0f / kSteepness));
}

Real opening_of_volts(Real volts) {
  Real ratio = max(abs(volts) * (1.0f / kHalfVolts), Real(0.01f));
  return opening_of_curve(1.0f / (1.0f + pow(ratio, Real(kSteepness))));
}

// In refreshes. A gray's voltage is near the threshold, where the field's torque almost cancels the
// elastic one, so the way to a gray is slower than either of the datasheet's edges.
Real time_constant(Real opening, Real target) {
  Real edge = pick(target < opening, Real(p.to_black_tau), Real(p.to_white_tau));
  if (!has(kGrayResponse)) return edge;
  Real hump = 1.9f * target / (target + 0.07f) * (1.0f - target * target * target);
  Real gray = p.to_black_tau * (1.0f - target) + p.to_white_tau * (target + hump);
  return 0.25f * edge + 0.75f * gray;
}

// A first-order approach to `target`, for `time` refreshes.
Course relax(Real opening, Real target, Real time) {
  Real steps = time / time_constant(opening, target);
  Real end = exp2(steps * -1.442695f);
  // The quotient loses its digits where the series is exact.
  Real mean = pick(steps < 0.02f, 1.0f + steps * (steps * (1.0f / 6.0f) - 0.5f),
                   (1.0f - end) / max(steps, Real(0.01f)));
  Course course;
  course.end = target + (opening - target) * end;
  course.mean = target + (opening - target) * mean;
  return course;
}

// The same over one refresh with just the two edges, whose exponentials the host has worked out.
Course relax_by_edge(Real opening, Real target) {
  Real way = opening - target;
  Course course;
  course.end = target + way * pick(target < opening, Real(p.to_black_end), Real(p.to_white_end));
  course.mean = target + way * pick(target < opening, Real(p.to_black_mean), Real(p.to_white_mean));
  return course;
}

// The voltage decays exponentially, so the odds do too, and the opening follows a logistic curve.
Course leak(Real opening) {
  Real odds = odds_of_opening(opening);
  Real end = 1.0f / (1.0f + odds * p.leak_keep);
  Real integral = 1.0f - log2(end * (1.0f + odds)) * (0.6931472f / max(p.leak_steps, 0.01f));
  Course course;
  course.end = opening_of_curve(end);
  course.mean =
      pick(Real(p.leak_steps) < 0.2f, 0.5f * (opening + course.end), opening_of_curve(integral));
  return course;
}

// Vcom can be right for one level only, a middle gray at 2.1 V. Any other has a DC part, which
// draws ions to one side.
Real residual_after_drive(Real residual_v, Real volts) {
  Real goal_v = (volts - 2.1f) * 0.08f;
  Real part = pick(abs(residual_v) < abs(goal_v), Real(p.residual_build), Real(p.residual_decay));
  return residual_v + (goal_v - residual_v) * part;
}
