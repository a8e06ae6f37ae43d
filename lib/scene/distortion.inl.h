// The formulas of distortion.h. This file is included once for doubles, and once for the lanes of each instruction set.

// Applies the distortion. Returns NaN for a point beyond `max_r2`.
template <class Real, class Number>
std::array<Real, 2> distorted(const DistortionModel<Number>& model, const std::array<Real, 2>& point) {
  const Real x = point[0], y = point[1], r2 = x * x + y * y;
  const Real radial = select(r2 <= model.max_r2, Number{1} + r2 * (model.k1 + r2 * (model.k2 + r2 * model.k3)),
                             std::numeric_limits<Number>::quiet_NaN());
  const Real scale = radial + Number{2} * (model.p1 * y + model.p2 * x);
  return {x * scale + model.p2 * r2, y * scale + model.p1 * r2};
}

// Inverts the distortion by damped Newton iteration: a step is halved until it reduces the error. Returns NaN where no
// inverse exists.
template <class Real, class Number>
std::array<Real, 2> undistorted(const DistortionModel<Number>& model, const std::array<Real, 2>& target,
                                Number tolerance) {
  constexpr int max_steps = 40;
  constexpr Number zero = 0, one = 1, two = 2, three = 3, half = 0.5;
  Real x = zero, y = zero, error_x = target[0], error_y = target[1], damping = one;
  Real error2 = error_x * error_x + error_y * error_y;
  const Real max_error2 = (one + error2) * (tolerance * tolerance);
  for (int step = 0; step < max_steps && any(error2 > max_error2); ++step) {
    const Real r2 = x * x + y * y;
    const Real scale = one + r2 * (model.k1 + r2 * (model.k2 + r2 * model.k3)) + two * (model.p1 * y + model.p2 * x);
    const Real slope = two * (model.k1 + r2 * (two * model.k2 + three * model.k3 * r2));
    const Real xx = scale + x * (slope * x + two * two * model.p2), yy = scale + y * (slope * y + two * two * model.p1),
               xy = slope * x * y + two * (model.p1 * x + model.p2 * y), length = damping / (xx * yy - xy * xy);
    const Real next_x = x + (yy * error_x - xy * error_y) * length, next_y = y + (xx * error_y - xy * error_x) * length;

    const std::array<Real, 2> mapped = distorted<Real>(model, {next_x, next_y});
    const Real next_error_x = target[0] - mapped[0], next_error_y = target[1] - mapped[1],
               next_error2 = next_error_x * next_error_x + next_error_y * next_error_y;
    const auto better =
        // A lane that has converged keeps its result, so that the result does not depend on the other lanes.
        select(error2 > max_error2, next_error2, error2) < error2;
    x = select(better, next_x, x), y = select(better, next_y, y);
    error_x = select(better, next_error_x, error_x), error_y = select(better, next_error_y, error_y);
    error2 = select(better, next_error2, error2);
    damping = select(better, one, damping * half);
  }
  const Real one_or_nan = select(error2 <= max_error2 * Number{100}, one, std::numeric_limits<Number>::quiet_NaN());
  return {x * one_or_nan, y * one_or_nan};
}
