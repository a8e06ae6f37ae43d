#pragma once

#include <tessera/choices.h>
#include <tessera/frame.h>

namespace tessera {

struct Settings;

// Where a frame's pictures go, and how radiance becomes their pixels.
struct Film {
  Film(const Targets& pictures, const Settings& settings, float factor);

  [[nodiscard]] static bool wants_color(const Targets& pictures) {
    return !pictures.color.empty() || !pictures.linear.empty() || !pictures.sampled.empty();
  }
  [[nodiscard]] bool wants_color() const { return wants_color(targets); }

  Targets targets;
  ToneMap tone_map;
  float exposure;
  Rgba8 background;
  RgbaFloat linear_background;
};

}  // namespace tessera
