// Motion vectors of Hi-Z texels from the previous frame to the current one. Positions and motion are measured in
// texels.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "cull/hiz_buffer.h"
#include "scene/snapshot.h"

namespace tessera {

// The input of the depth warp. Each matrix of `reprojections` maps the previous view's world space to the current
// view's clip space. Here, `hiz.instance` holds the index of each texel's matrix.
struct MotionSources {
  static constexpr int removed = -1;  // The matrix index of a texel whose instance was removed.

  const HiZBuffer& hiz;
  const ViewConstants &previous, &current;
  std::span<const Matrix<4>> reprojections;
};

// The motion vector and the new depth of one texel. Kernels load it as a `Float4`.
struct MotionSample {
  float dx, dy;
  float reversed_z;  // The depth in the current view, or `no_occluder` if the texel occludes nothing there.
  float unused;
};

struct MotionRange {
  float min_dx, min_dy, max_dx, max_dy;
};

// Bounds on the motion within any region of the Hi-Z buffer: a min/max mipmap, and N-buffers of its finest level.
class MotionBounds {
 public:
  // The side, in texels, of the squares that share one motion range.
  static constexpr int square = cell_size;

  void build(std::span<const MotionSample> samples, Size size);

  // Finds the range of motion that a source must have to land in the square whose corner is `target`. Returns false if
  // no source can land there.
  bool range_for_target(Point target, MotionRange& range) const;

 private:
  struct Level {
    Size size;
    std::vector<MotionRange> ranges;
  };

  std::vector<Level> mipmap_;        // Level 0 has a range for each square, and the last level has a single range.
  std::array<NBuffer, 4> extremes_;  // One for each member of `MotionRange`. The maxima are stored negated.
  std::vector<float> channel_;
};

}  // namespace tessera
