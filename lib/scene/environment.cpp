// The public `Environment` class, and the built-in studio environment.
#include <tessera/environment.h>

#include <Eigen/Geometry>
#include <algorithm>
#include <array>
#include <cmath>

#include "core/check.h"
#include "core/images.h"
#include "core/threads.h"
#include "scene/access.h"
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

// Builds a three-point lighting setup, scaled so that the brightest side of a white object has a radiance of about 1.
EquirectMap make_studio() {
  constexpr Size size{512, 256};
  const std::array boxes{Softbox({-0.35f, 0.8f, 0.65f}, 0.36f, 0.3f, 5.6f),    // key
                         Softbox({0.9f, 0.25f, 0.3f}, 0.22f, 0.5f, 2.6f),      // fill
                         Softbox({-0.45f, 0.45f, -0.9f}, 0.5f, 0.17f, 3.6f)};  // rim
  return {size, [&](int x, int y) {
            const Eigen::Vector3f direction(
                EquirectMap::direction(size, static_cast<float>(x) + 0.5f, static_cast<float>(y) + 0.5f).data());
            float light = 0.16f + 0.12f * smooth_fade(direction.y(), -0.6f, -0.05f) +
                          0.24f * smooth_fade(direction.y(), -0.1f, 0.3f);
            for (const Softbox& box : boxes) light += box.radiance(direction);
            return Xyz{light, light, light};
          }};
}

}  // namespace

Environment lazy_environment(std::function<EquirectMap()> make) {
  Environment result = Environment::none();
  detail::Access::data(result) = std::make_shared<const EnvironmentData>(std::move(make));
  return result;
}

Environment Environment::studio() {
  static const auto data = std::make_shared<const EnvironmentData>(make_studio);
  Environment result;
  result.data_ = data;
  return result;
}

Environment::Environment(ImageView<const RgbaFloat> image) {
  const Size size = image.size();
  require(!image.empty() && std::int64_t{size.width} * size.height <= max_environment_pixels,
          "an environment must have from 1 to ", max_environment_pixels, " pixels, but it is ", size.width, "x",
          size.height);
  const auto without_alpha = [](const RgbaFloat& p) { return Xyz{p.r, p.g, p.b}; };
  translate_bad_alloc([&] {
    data_ = std::make_shared<const EnvironmentData>([copy = converted(image, without_alpha)] {
      return EquirectMap(copy.size(), [&](int x, int y) { return copy(x, y); });
    });
  });
}

Image<RgbaFloat> Environment::image() const {
  if (!data_) return {};
  return translate_bad_alloc([&] {
    Image<RgbaFloat> image;
    Arena(1).run([&] {
      const EquirectMap& map = data_->equirect();
      image = Image<RgbaFloat>(map.size());
      for (int y = 0; y < map.size().height; ++y) {
        std::transform(&map.texel(0, y), &map.texel(map.size().width, y), &image(0, y), [](const Xyzw& texel) {
          return RgbaFloat{texel[0], texel[1], texel[2], 1};
        });
      }
    });
    return image;
  });
}

}  // namespace tessera
