#include "post/frame_output.h"

#include <tessera/settings.h>

#include "core/srgb.h"

namespace tessera {
namespace {

// The image is centred, and just covers the frame.
BackgroundImage fit_background(const Image<Rgba8>& image, Size frame) {
  const auto [width, height] = image.size();
  const double scale = std::min(1.0 * width / frame.width, 1.0 * height / frame.height);
  return {
      &image,
      static_cast<float>(scale),
      {static_cast<float>((width - scale * frame.width) / 2), static_cast<float>((height - scale * frame.height) / 2)}};
}

}  // namespace

bool is_opaque(const Background& background) { return background.shows_environment || background.color.a == 255; }

FrameOutput::FrameOutput(const FrameView& images, const Settings& settings, float factor)
    : targets(images),
      origin(settings.region ? Point{settings.region->x, settings.region->y} : Point{}),
      tone_map(settings.tone_map),
      exposure(factor),
      background(settings.background.color.a == 0 ? Rgba8{} : settings.background.color) {
  if (settings.background.shows_environment) background = {0, 0, 0, 255};
  linear_background = {linear_of_byte(background.r), linear_of_byte(background.g), linear_of_byte(background.b),
                       static_cast<float>(background.a) / 255};
  if (settings.background_image) background_image = fit_background(*settings.background_image, settings.size);
}

}  // namespace tessera
