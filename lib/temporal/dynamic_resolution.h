#pragma once

#include <tessera/image.h>

#include <optional>

#include "temporal/change_detector.h"

namespace tessera {

// The smallest factor on the width and the height of a reduced-resolution frame.
constexpr double min_resolution_scale = 2.0 / 3;

// Chooses the size at which each frame of a sequence is drawn.
class DynamicResolution {
 public:
  // `max_error` is the allowed mean squared error, in 8-bit steps.
  Size choose(const Change& change, const Settings& settings, float max_error);

  // Estimates the error of upscaling. Call it for every full-resolution frame.
  void measure(ImageView<const Rgba8> image);

  void forget() { loss_.reset(); }

 private:
  std::optional<double> loss_;  // The estimated error of the last full frame at `min_resolution_scale`.
  int reduced_frames_ = 0;      // The reduced-resolution frames since that frame.
};

}  // namespace tessera
