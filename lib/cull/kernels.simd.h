// The culling kernels of the current instruction set. `CullKernels` documents them.
#pragma once

#include "core/lanes.simd.h"
#include "cull/kernels.h"

TESSERA_SIMD_BEGIN

unsigned boxes_in_view(const BoxArrays& boxes, const Frustum& frustum);
unsigned meshlets_facing(const MeshletGeometry& meshlets, int first, const Xyzw& eye);
void project_boxes(const BoxArrays& boxes, const ViewConstants& view, const Matrix<4>& to_clip, ScreenBoxes& screen);
void compute_motion_row(const MotionSources& sources, int row, MotionSample* motion);
int warp_row(const MotionSample* motion, const MotionBounds& bounds, int row, HiZBuffer& warped);

constexpr CullKernels cull_kernels{boxes_in_view, meshlets_facing, project_boxes, compute_motion_row, warp_row};

TESSERA_SIMD_END
