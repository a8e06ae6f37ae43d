// See `CullKernels`.
#pragma once

#include "core/lanes.simd.h"
#include "cull/kernels.h"

TESSERA_SIMD_BEGIN

unsigned boxes_in_view(const BoxArrays& boxes, const Frustum& frustum);
unsigned clusters_facing(const ClusterShapes& shapes, int first, const Xyzw& eye);
void project_boxes(const BoxArrays& boxes, const View& view, const Matrix<4>& to_clip, ScreenBoxes& screen);
void move_row(const MotionSources& sources, int row, MovedSample* moved);
int warp_row(const MovedSample* moved, const MotionBounds& bounds, int row, DepthGrid& warped);

constexpr CullKernels cull_kernels{boxes_in_view, clusters_facing, project_boxes, move_row, warp_row};

TESSERA_SIMD_END
