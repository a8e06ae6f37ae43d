#include "scene/sun_extraction.h"

#include <Eigen/Core>
#include <algorithm>
#include <numbers>

#include "core/threads.h"

namespace tessera {
namespace {

// A sun is the radiance above `sun_contrast` times the mean, within 5 degrees (`sun_cosine`) of a peak. It must carry
// more than `min_sun_fraction` of the map's light. Each sun costs a shadow ray, so their number is limited.
constexpr float sun_contrast = 25, sun_cosine = 0.9962f, min_sun_fraction = 0.02f;
constexpr std::size_t max_suns = 4;

struct BrightTexel {
  Eigen::Vector3f direction;
  Eigen::Array3f excess;  // The irradiance from the radiance above the threshold.
};

double integrate_brightness(const EquirectMap& equirect) {
  std::vector<double> rows(equirect.size().height);
  parallel_for(rows.size(), [&](std::size_t row) {
    const int y = static_cast<int>(row);
    double sum = 0;
    for (int x = 0; x < equirect.size().width; ++x) sum += brightness(equirect.texel(x, y));
    rows[row] = sum * equirect.solid_angle(y);
  });
  return Eigen::VectorXd::Map(rows.data(), std::ssize(rows)).sum();
}

std::vector<BrightTexel> texels_above(const EquirectMap& equirect, float threshold) {
  std::vector<BrightTexel> bright_texels;
  for (int y = 0; y < equirect.size().height; ++y) {
    check_interrupt();
    for (int x = 0; x < equirect.size().width; ++x) {
      const Xyzw& texel = equirect.texel(x, y);
      if (brightness(texel) <= threshold) continue;
      const Xyz direction =
          EquirectMap::direction(equirect.size(), static_cast<float>(x) + 0.5f, static_cast<float>(y) + 0.5f);
      bright_texels.push_back(
          {Eigen::Vector3f(direction.data()),
           Eigen::Array3f(texel.data()) * (1 - threshold / brightness(texel)) * equirect.solid_angle(y)});
    }
  }
  return bright_texels;
}

}  // namespace

Xyz ExtractedSuns::residual(const Xyz& direction, const Xyzw& radiance) const {
  const auto in_cone = [&](const Xyz& center) {
    return Eigen::Vector3f(center.data()).dot(Eigen::Vector3f(direction.data())) > sun_cosine;
  };
  const float kept =
      brightness(radiance) > threshold && std::ranges::any_of(centers, in_cone) ? threshold / brightness(radiance) : 1;
  return {radiance[0] * kept, radiance[1] * kept, radiance[2] * kept};
}

ExtractedSuns extract_suns(const EquirectMap& equirect) {
  const double total = integrate_brightness(equirect);
  ExtractedSuns extracted{{}, {}, static_cast<float>(sun_contrast * total / (4 * std::numbers::pi))};
  std::vector<BrightTexel> bright_texels = texels_above(equirect, extracted.threshold);
  while (!bright_texels.empty() && extracted.suns.size() < max_suns) {
    check_interrupt();
    const Eigen::Vector3f peak =
        std::ranges::max(bright_texels, {}, [](const BrightTexel& bright) { return bright.excess.sum(); }).direction;
    Eigen::Array3d light = Eigen::Array3d::Zero();
    Eigen::Vector3d centroid = Eigen::Vector3d::Zero();
    std::erase_if(bright_texels, [&](const BrightTexel& bright) {
      if (bright.direction.dot(peak) <= sun_cosine) return false;
      light += bright.excess.cast<double>();
      centroid += bright.direction.cast<double>() * bright.excess.mean();
      return true;
    });
    if (!(light.mean() > min_sun_fraction * total)) break;

    // The half vector turns by half the angle of the light, hence the division by 4 below. No sun is smaller than a
    // texel.
    const double mean_square_angle =
        2 * (1 - centroid.norm() / light.mean()) + equirect.solid_angle(equirect.size().height / 2) / 3;
    const Eigen::Vector3f to_light = centroid.normalized().cast<float>();
    const Eigen::Array3f irradiance = light.cast<float>();
    extracted.suns.push_back({{to_light[0], to_light[1], to_light[2]},
                              {irradiance[0], irradiance[1], irradiance[2]},
                              static_cast<float>(std::max(mean_square_angle, 0.0) / 4)});
    extracted.centers.push_back({peak[0], peak[1], peak[2]});
  }
  return extracted;
}

}  // namespace tessera
