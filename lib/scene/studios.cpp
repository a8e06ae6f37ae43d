// The built-in environments.
#include <Eigen/Geometry>
#include <algorithm>
#include <array>
#include <cmath>

#include "scene/environment_data.h"

namespace tessera {
namespace {

float smooth_fade(float x, float from, float to) {
  const float t = std::clamp((x - from) / (to - from), 0.0f, 1.0f);
  return t * t * (3 - 2 * t);
}

// An upright rectangular light with soft edges, at a distance of 1.
class Softbox {
 public:
  Softbox(const Eigen::Vector3f& direction, float half_width, float half_height, float radiance) : radiance_(radiance) {
    const Eigen::Vector3f axis = direction.normalized(), right = axis.cross(Eigen::Vector3f::UnitY()).normalized();
    to_box_ << right.transpose() / half_width, right.cross(axis).transpose() / half_height, axis.transpose();
  }

  [[nodiscard]] float radiance(const Eigen::Vector3f& direction) const {
    const Eigen::Vector3f p = to_box_ * direction;
    if (std::max(std::abs(p.x()), std::abs(p.y())) >= p.z()) return 0;
    return radiance_ * smooth_fade(std::abs(p.x()) / p.z(), 1, 0.75f) * smooth_fade(std::abs(p.y()) / p.z(), 1, 0.75f);
  }

 private:
  Eigen::Matrix3f to_box_;
  float radiance_;
};

EquirectMap white_map(const auto& radiance) {
  constexpr Size size{512, 256};
  return {size, [&](int x, int y) {
            const float light = radiance(Eigen::Vector3f(
                EquirectMap::direction(size, static_cast<float>(x) + 0.5f, static_cast<float>(y) + 0.5f).data()));
            return Xyz{light, light, light};
          }};
}

// Builds a three-point lighting setup, scaled so that the brightest side of a white object has a radiance of about 1.
EquirectMap make_studio() {
  const std::array boxes{Softbox({-0.35f, 0.8f, 0.65f}, 0.36f, 0.3f, 5.6f),    // key
                         Softbox({0.9f, 0.25f, 0.3f}, 0.22f, 0.5f, 2.6f),      // fill
                         Softbox({-0.45f, 0.45f, -0.9f}, 0.5f, 0.17f, 3.6f)};  // rim
  return white_map([&](const Eigen::Vector3f& direction) {
    float light =
        0.16f + 0.12f * smooth_fade(direction.y(), -0.6f, -0.05f) + 0.24f * smooth_fade(direction.y(), -0.1f, 0.3f);
    for (const Softbox& box : boxes) light += box.radiance(direction);
    return light;
  });
}

// The camera is at +Z. The lights behind the model give black surfaces bright rims, and the dark walls between the
// lights give glass and metal dark ones.
EquirectMap make_showroom() {
  const std::array boxes{Softbox({-0.72f, 0.6f, 0.5f}, 0.45f, 0.4f, 5.0f),      // key
                         Softbox({0.9f, 0.15f, 0.5f}, 0.18f, 0.6f, 1.2f),       // fill
                         Softbox({0.0f, 0.75f, -0.65f}, 0.8f, 0.25f, 3.0f),     // top
                         Softbox({0.72f, 0.15f, -0.75f}, 0.09f, 0.6f, 5.5f),    // right rim
                         Softbox({-0.8f, 0.15f, -0.65f}, 0.09f, 0.6f, 4.0f),    // left rim
                         Softbox({-0.45f, -0.85f, 0.4f}, 0.42f, 0.32f, 2.4f)};  // from below
  return white_map([&](const Eigen::Vector3f& direction) {
    const float open = smooth_fade(direction.z(), -0.35f, 0.5f) + smooth_fade(direction.z(), -0.7f, -0.92f);
    float light = 0.05f + 0.24f * open + 0.16f * smooth_fade(direction.y(), -0.1f, -0.5f) +
                  0.08f * smooth_fade(direction.y(), 0.1f, 0.8f);
    for (const Softbox& box : boxes) light += box.radiance(direction);
    return light;
  });
}

}  // namespace

Environment Environment::studio() {
  static const Environment shared = lazy_environment(make_studio);
  return shared;
}

Environment Environment::showroom() {
  static const Environment shared = lazy_environment(make_showroom);
  return shared;
}

}  // namespace tessera
