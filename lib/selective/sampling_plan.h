// The order in which selective sampling fills a block of 16 x 16 pixels. Pixels are named by `pixel_number`.
#pragma once

#include <tessera/image.h>

#include <array>
#include <vector>

#include "core/tile.h"

namespace tessera {

struct Selective;

constexpr int max_levels = 4;

// A known pixel on the line of a gap.
struct DepthProbe {
  int pixel;
  float position;  // 0 at the gap's first end, and 1 at its second
};

// A pixel between two known ones of its row or column.
struct Gap {
  int pixel, first, second;
  float weight;      // of the second
  float width;       // in pixels
  float correction;  // on the difference of the ends: above 1 in the border region, where they lie closer
  std::array<DepthProbe, 2> outside;  // they tell a slope in depth from a step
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

  // The factor on the thresholds for the block whose corner in the frame is `corner`.
  [[nodiscard]] float threshold_scale(Point corner) const;

  std::vector<int> grid;            // the pixels that are always sampled
  std::vector<SamplingStep> steps;  // two for each level: along rows, then along columns

 private:
  float center_x_, center_y_, rise_per_pixel_;
};

}  // namespace tessera
