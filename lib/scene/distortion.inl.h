// The formulas of distortion.h. They are included once for doubles, and once within each instruction set for its lanes.

// A point beyond the fold gets NaN.
template <class Real, class Number>
std::array<Real, 2> distorted(const DistortionModel<Number>& bend, const std::array<Real, 2>& point) {
  const Real x = point[0], y = point[1], r2 = x * x + y * y;
  const Real radial = select(r2 <= bend.fold, Number{1} + r2 * (bend.k1 + r2 * (bend.k2 + r2 * bend.k3)),
                             std::numeric_limits<Number>::quiet_NaN());
  const Real scale = radial + Number{2} * (bend.p1 * y + bend.p2 * x);
  return {x * scale + bend.p2 * r2, y * scale + bend.p1 * r2};
}

// The inverse, by Newton's method, with each step halved until it brings the point nearer. NaN where there is none.
template <class Real, class Number>
std::array<Real, 2> undistorted(const DistortionModel<Number>& bend, const std::array<Real, 2>& target,
                                Number tolerance) {
  constexpr int max_steps = 40;
  constexpr Number zero = 0, one = 1, two = 2, three = 3, half = 0.5;
  Real x = zero, y = zero, miss_x = target[0], miss_y = target[1], reach = one;
  Real miss = miss_x * miss_x + miss_y * miss_y;
  const Real enough = (one + miss) * (tolerance * tolerance);
  for (int step = 0; step < max_steps && any(miss > enough); ++step) {
    const Real r2 = x * x + y * y;
    const Real scale = one + r2 * (bend.k1 + r2 * (bend.k2 + r2 * bend.k3)) + two * (bend.p1 * y + bend.p2 * x);
    const Real slope = two * (bend.k1 + r2 * (two * bend.k2 + three * bend.k3 * r2));
    const Real xx = scale + x * (slope * x + two * two * bend.p2), yy = scale + y * (slope * y + two * two * bend.p1),
               xy = slope * x * y + two * (bend.p1 * x + bend.p2 * y), length = reach / (xx * yy - xy * xy);
    const Real next_x = x + (yy * miss_x - xy * miss_y) * length, next_y = y + (xx * miss_y - xy * miss_x) * length;

    const std::array<Real, 2> landed = distorted<Real>(bend, {next_x, next_y});
    const Real left_x = target[0] - landed[0], left_y = target[1] - landed[1], left = left_x * left_x + left_y * left_y;
    const auto better = select(miss > enough, left, miss) < miss;  // a lane that is done stays, whatever the others do
    x = select(better, next_x, x), y = select(better, next_y, y);
    miss_x = select(better, left_x, miss_x), miss_y = select(better, left_y, miss_y);
    miss = select(better, left, miss);
    reach = select(better, one, reach * half);
  }
  const Real found = select(miss <= enough * Number{100}, one, std::numeric_limits<Number>::quiet_NaN());
  return {x * found, y * found};
}
