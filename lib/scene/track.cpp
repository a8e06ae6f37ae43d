#include "scene/track.h"

#include <Eigen/Geometry>
#include <algorithm>

namespace tessera {

std::vector<double> Track::at(double seconds) const {
  const std::vector<float>& keys = *times;
  const std::size_t parts = interpolation == cubic ? 3 : 1, width = values->size() / keys.size() / parts;
  const auto part = [&](std::size_t key, std::size_t which) -> Eigen::VectorXd {
    return Eigen::Map<const Eigen::VectorXf>(values->data() + (key * parts + which) * width,
                                             static_cast<Eigen::Index>(width))
        .cast<double>();
  };
  const auto value = [&](std::size_t key) { return part(key, parts / 2); };

  // Key times are floats, so the search rounds to float: the double 0.3 must match the key that was written as 0.3.
  const std::size_t next =
      std::ranges::upper_bound(keys, static_cast<float>(std::clamp(seconds, -1e30, 1e30))) - keys.begin();
  Eigen::VectorXd result = value(next == 0 ? 0 : next - 1);
  if (next > 0 && next < keys.size() && interpolation != step) {
    const double length = double{keys[next]} - keys[next - 1], t = (seconds - keys[next - 1]) / length, s = 1 - t;
    if (interpolation == cubic) {
      result = s * s * (1 + 2 * t) * result + t * t * (1 + 2 * s) * value(next) +
               length * s * t * (s * part(next - 1, 2) - t * part(next, 0));
    } else if (property == rotation) {
      result = Eigen::Quaterniond(result.data())
                   .normalized()
                   .slerp(t, Eigen::Quaterniond(value(next).data()).normalized())
                   .coeffs();
    } else {
      result = s * result + t * value(next);
    }
  }
  return {result.begin(), result.end()};
}

}  // namespace tessera
