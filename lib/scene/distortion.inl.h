// The formulas of distortion.h. This file is included once for doubles, and once for the lanes of each instruction set.

// Returns the depth of a point in camera space: along the view axis for a perspective lens, and otherwise its range.
template <class Real, class Number>
Real depth_through(const LensModel<Number>& model, const std::array<Real, 3>& point) {
  const Real x = point[0], y = point[1], z = point[2];
  return model.mapping == LensMapping::perspective ? z : sqrt(x * x + y * y + z * z);
}

// Applies the ideal mapping to a point in camera space. Returns NaN for a point that has no single image.
template <class Real, class Number>
std::array<Real, 2> mapped(const LensModel<Number>& model, const std::array<Real, 3>& point) {
  constexpr Number zero = 0, one = 1, nan = std::numeric_limits<Number>::quiet_NaN();
  const Real x = point[0], y = point[1], z = point[2];
  if (model.mapping == LensMapping::equirectangular) {
    const Real one_or_nan = select(x * x + y * y + z * z > zero, one, nan);
    return {atan2(x, z) * one_or_nan, atan2(y, sqrt(x * x + z * z)) * one_or_nan};
  }
  Real scale = select(z > zero, one / z, nan);
  if (model.mapping == LensMapping::equidistant) {
    const Real off_axis = sqrt(x * x + y * y);
    scale = select(off_axis > zero, atan2(off_axis, z) / off_axis, scale);
  }
  return {x * scale, y * scale};
}

// Inverts the ideal mapping, and returns the point at depth 1.
template <class Real, class Number>
std::array<Real, 3> unmapped(const LensModel<Number>& model, const std::array<Real, 2>& point) {
  constexpr Number zero = 0, one = 1;
  const Real x = point[0], y = point[1];
  if (model.mapping == LensMapping::perspective) return {x, y, one};
  if (model.mapping == LensMapping::equirectangular) return {cos(y) * sin(x), sin(y), cos(y) * cos(x)};
  const Real angle = sqrt(x * x + y * y), scale = select(angle > zero, sin(angle) / angle, one);
  return {x * scale, y * scale, cos(angle)};
}

template <class Real, class Number>
Real radial_denominator(const LensModel<Number>& model, Real r2) {
  const std::array<Number, 3>& k = model.denominator;
  return Number{1} + r2 * (k[0] + r2 * (k[1] + r2 * k[2]));
}

template <class Real, class Number>
Real radial_factor(const LensModel<Number>& model, Real r2) {
  const std::array<Number, 4>& k = model.numerator;
  return (Number{1} + r2 * (k[0] + r2 * (k[1] + r2 * (k[2] + r2 * k[3])))) / radial_denominator(model, r2);
}

// Returns the derivative of the radial factor with respect to the squared radius, by the quotient rule.
template <class Real, class Number>
Real radial_derivative(const LensModel<Number>& model, Real r2) {
  const std::array<Number, 4>& n = model.numerator;
  const std::array<Number, 3>& d = model.denominator;
  const Real of_numerator = n[0] + r2 * (2 * n[1] + r2 * (3 * n[2] + r2 * (4 * n[3]))),
             of_denominator = d[0] + r2 * (2 * d[1] + r2 * (3 * d[2]));
  return (of_numerator - radial_factor(model, r2) * of_denominator) / radial_denominator(model, r2);
}

// Applies the distortion. Returns NaN for a point beyond `max_r2`.
template <class Real, class Number>
std::array<Real, 2> distorted(const LensModel<Number>& model, const std::array<Real, 2>& point) {
  const Real x = point[0], y = point[1], r2 = x * x + y * y;
  const Real radial = select(r2 <= model.max_r2, radial_factor(model, r2), std::numeric_limits<Number>::quiet_NaN());
  const Real scale = radial + Number{2} * (model.p1 * y + model.p2 * x);
  return {x * scale + model.p2 * r2, y * scale + model.p1 * r2};
}

// Returns the step from the undistorted `point` that moves its distorted image by `change`, to first order. It solves
// with the distortion's Jacobian, which is symmetric.
template <class Real, class Number>
std::array<Real, 2> undistorted_step(const LensModel<Number>& model, const std::array<Real, 2>& point,
                                     const std::array<Real, 2>& change) {
  constexpr Number one = 1, two = 2;
  const Real x = point[0], y = point[1], r2 = x * x + y * y;
  const Real scale = radial_factor(model, r2) + two * (model.p1 * y + model.p2 * x),
             slope = two * radial_derivative(model, r2);
  const Real xx = scale + x * (slope * x + 4 * model.p2), yy = scale + y * (slope * y + 4 * model.p1),
             xy = slope * x * y + two * (model.p1 * x + model.p2 * y), inverse = one / (xx * yy - xy * xy);
  return {(yy * change[0] - xy * change[1]) * inverse, (xx * change[1] - xy * change[0]) * inverse};
}

// Inverts the distortion by damped Newton iteration: a step is halved until it reduces the error. Returns NaN where no
// inverse exists.
template <class Real, class Number>
std::array<Real, 2> undistorted(const LensModel<Number>& model, const std::array<Real, 2>& target, Number tolerance) {
  constexpr int max_steps = 40;
  // Rounding can keep the error above the tolerance, most of all where the terms of a rational model nearly cancel.
  constexpr Number accepted_tolerances = 50;
  constexpr Number zero = 0, one = 1, half = 0.5;
  Real x = zero, y = zero, error_x = target[0], error_y = target[1], damping = one;
  Real error2 = error_x * error_x + error_y * error_y;
  const Real max_error2 = (one + error2) * (tolerance * tolerance);
  for (int i = 0; i < max_steps && any(error2 > max_error2); ++i) {
    const std::array<Real, 2> step = undistorted_step<Real>(model, {x, y}, {error_x, error_y});
    const Real next_x = x + step[0] * damping, next_y = y + step[1] * damping;

    const std::array<Real, 2> reached = distorted<Real>(model, {next_x, next_y});
    const Real next_error_x = target[0] - reached[0], next_error_y = target[1] - reached[1],
               next_error2 = next_error_x * next_error_x + next_error_y * next_error_y;
    // A lane that has converged keeps its result, so that the result does not depend on the other lanes.
    const auto better = select(error2 > max_error2, next_error2, error2) < error2;
    x = select(better, next_x, x), y = select(better, next_y, y);
    error_x = select(better, next_error_x, error_x), error_y = select(better, next_error_y, error_y);
    error2 = select(better, next_error2, error2);
    damping = select(better, one, damping * half);
  }
  const Real one_or_nan = select(error2 <= max_error2 * (accepted_tolerances * accepted_tolerances), one,
                                 std::numeric_limits<Number>::quiet_NaN());
  return {x * one_or_nan, y * one_or_nan};
}
