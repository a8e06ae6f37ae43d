// Metered exposure, as a camera's averaging meter finds it: the geometric mean of the luminance becomes middle grey.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "frame/derived_frames.h"
#include "frame/outputs.h"
#include "scene/viewpoint.h"

namespace tessera {
namespace {

constexpr int meter_pixels = 96;  // Along the longer side.
constexpr int meter_paths = 32;
constexpr float middle_grey = 0.18f;

// The mean leaves out these fractions of the darkest and the brightest pixels, which are crevices and lamps.
constexpr double dark_fraction = 0.2, bright_fraction = 0.03;

// The meter sees the whole frame, even for a region, and sees only its surfaces.
Settings meter_settings(const Settings& from) {
  Settings settings = outside_sequence(from);
  const double scale = std::min(1.0, 1.0 * meter_pixels / std::max(from.size.width, from.size.height));
  const auto scaled = [&](int side) { return std::max(static_cast<int>(std::lround(scale * side)), 1); };
  settings.size = {scaled(from.size.width), scaled(from.size.height)};
  settings.outputs = {.color = false, .linear = true};
  settings.region.reset();
  settings.background = Background::transparent();
  settings.background_image.reset();
  settings.ground.reset();
  settings.bloom.reset();
  settings.depth_of_field.reset();
  settings.selective.reset();
  settings.shader = nullptr;
  settings.on_progress = nullptr;
  settings.point_size = settings.line_width = 1;
  settings.supersampling = 1;
  settings.samples = meter_paths;
  settings.denoise = Denoise::off;
  settings.noise_target = settings.firefly_clamp = std::nullopt;
  settings.time_budget.reset();
  return settings;
}

}  // namespace

std::optional<float> meter_exposure(const Request& request, const DrawFrame& draw, Stats& stats) {
  const Settings settings = meter_settings(request.settings);
  const Camera camera = rescaled(request.camera, request.settings.size, settings.size);
  Frame frame;
  stats = draw({request.scene, request.structures, camera, settings, fit(frame, settings), request.previous});

  std::vector<float> stops;
  for (const RgbaFloat& pixel : frame.linear.pixels()) {
    const float luminance = 0.2126f * pixel.r + 0.7152f * pixel.g + 0.0722f * pixel.b;
    if (pixel.a > 0.5f && luminance > 0) stops.push_back(std::log2(luminance));
  }
  if (stops.empty()) return std::nullopt;
  std::ranges::sort(stops);
  const auto count = [&](double fraction) {
    return static_cast<std::ptrdiff_t>(fraction * static_cast<double>(stops.size()));
  };
  const std::span kept(stops.begin() + count(dark_fraction), stops.end() - count(bright_fraction));
  const double mean = std::accumulate(kept.begin(), kept.end(), 0.0) / static_cast<double>(kept.size());
  return static_cast<float>(std::min(middle_grey / std::exp2(mean), 1e18));
}

}  // namespace tessera
