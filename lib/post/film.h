#pragma once

#include <tessera/frame.h>
#include <tessera/settings.h>

#include "core/srgb.h"

namespace tessera {

// Where a frame's pictures go, and how radiance becomes their pixels.
struct Film {
  Film(const Targets& pictures, const Settings& settings, float factor)
      : targets(pictures),
        tone_map(settings.tone_map),
        exposure(factor),
        background(settings.background.color.a == 0 ? Rgba8{} : settings.background.color) {
    const auto unit = [](int byte) { return static_cast<float>(byte) / 255; };
    linear_background = {srgb_to_linear(unit(background.r)), srgb_to_linear(unit(background.g)),
                         srgb_to_linear(unit(background.b)), unit(background.a)};
  }

  [[nodiscard]] bool wants_color() const {
    return !targets.color.empty() || !targets.linear.empty() || !targets.sampled.empty();
  }

  Targets targets;
  ToneMap tone_map;
  float exposure;
  Rgba8 background;
  RgbaFloat linear_background;
};

}  // namespace tessera
