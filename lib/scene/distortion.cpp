#include "scene/distortion.h"

#include <tessera/camera.h>

#include <algorithm>
#include <numbers>

namespace tessera {
namespace {

// Ends the valid area where the distorted radius first stops growing, or has a pole.
LensModel<double> up_to_first_fold(LensModel<double> model) {
  constexpr double step = 1.01, farthest = 1e4;
  if (std::ranges::min(model.numerator) >= 0 && model.denominator == std::array<double, 3>{}) return model;
  for (double r2 = 1 / farthest; r2 < farthest && r2 / step < model.max_r2; r2 *= step) {
    const double growth =
        scalar_distortion::radial_factor(model, r2) + 2 * r2 * scalar_distortion::radial_derivative(model, r2);
    if (growth <= 0 || scalar_distortion::radial_denominator(model, r2) <= 0) model.max_r2 = r2 / step;
  }
  return model;
}

}  // namespace

LensModel<double> lens_model_of(Projection projection, const Distortion& d) {
  constexpr double unbounded = std::numeric_limits<double>::infinity(), backwards = std::numbers::pi;
  if (projection == Projection::equirectangular) return {LensMapping::equirectangular, {}, {}, 0, 0, unbounded};
  if (projection == Projection::fisheye)
    return up_to_first_fold({LensMapping::equidistant, {d.k1, d.k2, d.k3, d.k4}, {}, 0, 0, backwards * backwards});
  return up_to_first_fold({LensMapping::perspective, {d.k1, d.k2, d.k3, 0}, {d.k4, d.k5, d.k6}, d.p1, d.p2, unbounded});
}

bool measures_range(Projection projection) {
  return projection == Projection::fisheye || projection == Projection::equirectangular;
}

bool is_rectilinear(Projection projection, const Distortion& distortion) {
  return !measures_range(projection) && distortion == Distortion{};
}

}  // namespace tessera
