// The SIMD kernels of culling, for one instruction set. A subset of 16 boxes is a mask of 16 bits.
#pragma once

#include "cull/boxes.h"
#include "cull/frustum.h"
#include "cull/motion.h"

namespace tessera {

struct CullKernels {
  // Frustum culling. Returns the boxes that are not empty and may intersect the frustum.
  unsigned (*in_view)(const BoxArrays& boxes, const Frustum& frustum);

  // Normal cone culling of the 16 meshlets from `first` on. Returns the meshlets that may have a front-facing triangle.
  // For `eye`, see `Draw::eye`.
  unsigned (*facing)(const MeshletGeometry& meshlets, int first, const Xyzw& eye);

  // Computes conservative screen-space bounds of the boxes.
  void (*project)(const BoxArrays& boxes, const ViewConstants& view, const Matrix<4>& to_clip, ScreenBoxes& screen);

  // Computes the motion of one row of Hi-Z texels. The kernel may write up to one vector past the end of the row.
  void (*compute_motion_row)(const MotionSources& sources, int row, MotionSample* motion);

  // Warps one row of the squares of `MotionBounds`. Returns the number of texels on which no source lands.
  int (*warp_row)(const MotionSample* motion, const MotionBounds& bounds, int row, HiZBuffer& warped);
};

}  // namespace tessera
