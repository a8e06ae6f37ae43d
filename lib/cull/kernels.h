// The vector code of culling, for one instruction set. A set of 16 boxes is a mask of 16 bits.
#pragma once

#include "cull/boxes.h"
#include "cull/frustum.h"
#include "cull/motion.h"

namespace tessera {

struct CullKernels {
  // Those that are not empty, and may reach into the view.
  unsigned (*in_view)(const BoxArrays& boxes, const Frustum& frustum);

  // Of the 16 clusters from `first` on, those that may have a triangle that faces the eye: see `Draw::eye`.
  unsigned (*facing)(const MeshletBounds& bounds, int first, const Xyzw& eye);

  void (*project)(const BoxArrays& boxes, const View& view, const Matrix<4>& to_clip, ScreenBoxes& screen);

  // Moves one row of the sources. It may write a vector too many.
  void (*compute_motion_row)(const MotionSources& sources, int row, MotionSample* motion);

  // Warps one row of `MotionBounds`'s squares, and says how many of their patches no sample lands on.
  int (*warp_row)(const MotionSample* motion, const MotionBounds& bounds, int row, HiZBuffer& warped);
};

}  // namespace tessera
