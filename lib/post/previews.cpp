// False-colour previews of AOVs.
#include <tessera/geometry.h>
#include <tessera/image_tools.h>

#include <cmath>
#include <limits>
#include <numbers>

#include "core/images.h"
#include "core/srgb.h"

namespace tessera {
namespace {

constexpr Rgba8 no_data{0, 0, 0, 255};

// Converts channels in [0, 1] to bytes. Other values are clamped.
Rgba8 as_color(const Vec3& rgb) {
  const auto byte = [](double value) {
    return static_cast<std::uint8_t>(value > 0 ? std::lround(255 * std::min(value, 1.0)) : 0);
  };
  return {byte(rgb[0]), byte(rgb[1]), byte(rgb[2]), 255};
}

// Returns a colour on the hue circle, which starts at red and passes through yellow and blue.
Vec3 hue(double turns) {
  return (0.5 + (2 * std::numbers::pi * (turns - Eigen::Array3d(0, 1, 2) / 3)).cos()).max(0).min(1);
}

}  // namespace

Image<Rgba8> preview_depth(ImageView<const float> depth) {
  // The minimum range of log depth, so that a flat wall does not show its rounding errors.
  constexpr double min_range = 0.1;
  const auto seen = [](float value) { return value > 0 && std::isfinite(value); };
  float nearest = std::numeric_limits<float>::max(), farthest = 0;
  for_each_pixel(depth, [&](float value) {
    if (seen(value)) nearest = std::min(nearest, value), farthest = std::max(farthest, value);
  });
  const double range = std::max(min_range, std::log(double{farthest} / nearest));
  return converted(depth, [&](float value) {
    if (!seen(value)) return no_data;
    const double far = std::log(double{value} / nearest) / range;
    return as_color(hue(0.15 + 0.62 * far) * (1 - 0.55 * far));
  });
}

Image<Rgba8> preview_ids(ImageView<const std::uint32_t> ids) {
  return converted(ids, [](std::uint32_t id) {
    const double brightness = 1 - 0.5 * std::fmod(id * std::numbers::sqrt2, 1);
    return id == 0 ? no_data : as_color((0.2 + 0.8 * hue(id * std::numbers::phi).array()) * brightness);
  });
}

Image<Rgba8> preview_normals(ImageView<const Xyz> normals) {
  return converted(normals, [](const Xyz& n) {
    return n == Xyz{} ? no_data : as_color((Vec3(n[0], n[1], n[2]) + Vec3::Ones()) / 2);
  });
}

Image<Rgba8> preview_positions(ImageView<const XyzDouble> positions) {
  Bounds bounds;
  for_each_pixel(positions, [&](const XyzDouble& p) {
    if (p != XyzDouble{}) bounds.extend(Vec3(p.data()));
  });
  return converted(positions, [&](const XyzDouble& p) {
    return p == XyzDouble{} ? no_data
                            : as_color(0.5 + (Vec3(p.data()) - bounds.center()).array() / bounds.sizes().maxCoeff());
  });
}

Image<Rgba8> preview_motion(ImageView<const Xy> motion) {
  float longest = 0;
  for_each_pixel(motion, [&](const Xy& m) { longest = std::fmax(longest, std::hypot(m[0], m[1])); });
  return converted(motion, [&](const Xy& m) {
    return as_color(hue(std::atan2(m[1], m[0]) / (2 * std::numbers::pi)) * std::sqrt(std::hypot(m[0], m[1]) / longest));
  });
}

Image<Rgba8> preview_uv(ImageView<const Xy> uv) {
  return converted(uv, [](const Xy& at) {
    return as_color({at[0] - std::floor(at[0]), at[1] - std::floor(at[1]), 0});
  });
}

Image<Rgba8> preview_color(ImageView<const RgbaFloat> color) {
  return converted(color, [](const RgbaFloat& p) {
    return as_color({linear_to_srgb(p.r * p.a), linear_to_srgb(p.g * p.a), linear_to_srgb(p.b * p.a)});
  });
}

}  // namespace tessera
