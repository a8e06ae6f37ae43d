#pragma once

#include <tessera/image.h>

#include <optional>

#include "temporal/change_detector.h"

namespace tessera {

// Of a low frame's sides.
constexpr double min_resolution_scale = 2.0 / 3;

// Chooses the size at which each frame of a sequence is drawn.
class DynamicResolution {
 public:
  // `max_error` is a mean square, in 8-bit steps.
  Size choose(const Change& change, const Settings& settings, float max_error);

  // Each frame of the full size must be shown here.
  void measure(ImageView<const Rgba8> image);

  void forget() { loss_.reset(); }

 private:
  std::optional<double> loss_;  // what the last full frame would have lost at the lowest size
  int reduced_frames_ = 0;      // since then
};

}  // namespace tessera
