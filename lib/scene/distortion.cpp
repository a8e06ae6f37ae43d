#include "scene/distortion.h"

#include <tessera/camera.h>

namespace tessera {

// `max_r2` is where the distorted radius first stops growing.
DistortionModel<double> distortion_model_of(const Distortion& d) {
  constexpr double step = 1.01, farthest = 1e4;
  DistortionModel<double> model{d.k1, d.k2, d.p1, d.p2, d.k3, std::numeric_limits<double>::infinity()};
  if (d.k1 >= 0 && d.k2 >= 0 && d.k3 >= 0) return model;
  for (double r2 = 1 / farthest; r2 < farthest && r2 < model.max_r2; r2 *= step) {
    if (1 + r2 * (3 * d.k1 + r2 * (5 * d.k2 + r2 * 7 * d.k3)) <= 0) model.max_r2 = r2 / step;
  }
  return model;
}

}  // namespace tessera
