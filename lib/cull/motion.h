// How the samples of a depth grid move on their way into the next frame. Places and motion are counted in patches.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "cull/hiz_buffer.h"
#include "scene/snapshot.h"

namespace tessera {

// For the sources of a warp. `reprojections` takes the world of the past view to the clip space of the present one, and
// the grid's `instance` says which of them each patch follows.
struct MotionSources {
  static constexpr int removed = -1;  // in place of a move

  const HiZBuffer& hiz;
  const View &previous, &current;
  std::span<const Matrix<4>> reprojections;
};

// Loaded as a quad.
struct MotionSample {
  float dx, dy;
  float reversed_z;  // on arrival; `no_occluder` if it hides nothing there
  float unused;
};

struct MotionRange {
  float min_dx, min_dy, max_dx, max_dy;
};

// The extremes of motion over any part of a grid: a min/max mipmap, and N-buffers of one of its levels.
class MotionBounds {
 public:
  // The side of the squares of patches that share their bounds.
  static constexpr int square = cell_size;

  void build(std::span<const MotionSample> samples, Size size);

  // The motion that a sample must have to land in the square whose corner is `target`. False if none can.
  bool range_for_target(Point target, MotionRange& range) const;

 private:
  struct Level {
    Size size;
    std::vector<MotionRange> ranges;
  };

  std::vector<Level> mipmap_;        // from the squares up to a single range
  std::array<NBuffer, 4> extremes_;  // of the squares; those of the greatest are negated
  std::vector<float> channel_;
};

}  // namespace tessera
