// The order in which selective sampling fills a block of 16 x 16 pixels. Pixels are named by `pixel_number`.
#pragma once

#include <tessera/image.h>

#include <array>
#include <vector>

#include "core/tile.h"

namespace tessera {

struct Selective;

constexpr int max_levels = 4;

// A known pixel in line with a gap, whose depth tests whether the gap lies on one surface.
struct DepthProbe {
  int pixel;
  float position;  // This is 0 at the gap's first end, and 1 at its second.
};

// A pixel between two known ones of its row or column.
struct Gap {
  int pixel, first, second;
  float weight;      // The interpolation weight of `second`.
  float width;       // The distance between the ends, in pixels.
  float correction;  // Scales the difference of the ends. It is above 1 at the block's border, where they lie closer.
  // The pixels beyond the ends, which distinguish a slope in depth from a discontinuity.
  std::array<DepthProbe, 2> outside;
};

// Gaps that do not depend on each other.
struct SamplingStep {
  float threshold;
  std::vector<Gap> gaps;
};

class SamplingPlan {
 public:
  // Throws `ArgumentError` for a value out of range.
  static void check(const Selective& selective);

  SamplingPlan(const Selective& selective, Size frame);

  // Returns the foveation factor on the thresholds, for the block whose corner in the frame is `corner`.
  [[nodiscard]] float threshold_scale(Point corner) const;

  std::vector<int> grid;            // The coarse grid, which is always sampled.
  std::vector<SamplingStep> steps;  // Each level has two steps: along rows, and then along columns.

 private:
  float center_x_, center_y_, rise_per_pixel_;
};

}  // namespace tessera
