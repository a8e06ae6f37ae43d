// Batches of 16 axis-aligned bounding boxes (AABBs), and their screen-space bounds.
#pragma once

#include <array>

#include "core/tile.h"
#include "cull/nbuffer.h"
#include "scene/meshlets.h"

namespace tessera {

// The number of children of a node of the instance BVH. Boxes are tested in batches of this size.
constexpr int bvh_width = 16;

// A structure-of-arrays view of 16 boxes. Each array has 16 readable values. A negative size marks an empty box.
struct BoxArrays {
  std::array<const float*, 3> center, half_size;
};

inline BoxArrays boxes_of(const MeshletGeometry& meshlets, int first) {
  const auto from = [&](const MeshletGeometry::Rows& rows) {
    return std::array{rows[0] + first, rows[1] + first, rows[2] + first};
  };
  return {from(meshlets.centers()), from(meshlets.half_sizes())};
}

// Storage for 16 boxes, which are empty at first.
class BoxBatch {
 public:
  BoxBatch() { half_size_[0].fill(-1); }

  // Splits `whole` into 4 x 2 x 2 sub-boxes. The axis that is longest on screen is the one that is split in four.
  BoxBatch(const Box& whole, const Matrix<4>& to_clip);

  void set(int i, const Box& box) {
    for (int axis = 0; axis < 3; ++axis) center_[axis][i] = box.center[axis], half_size_[axis][i] = box.half_size[axis];
  }

  [[nodiscard]] BoxArrays arrays() const {
    return {{center_[0].data(), center_[1].data(), center_[2].data()},
            {half_size_[0].data(), half_size_[1].data(), half_size_[2].data()}};
  }

 private:
  std::array<Aligned<float, bvh_width>, 3> center_{}, half_size_{};
};

// Conservative screen-space bounds of a box. In spite of rounding, no sample of the geometry in the box lies outside
// `pixels`, or has a greater reversed Z than `nearest`.
struct ScreenBox {
  Rect pixels;  // The rectangle is clamped to the frame.
  float nearest;
};

struct ScreenBoxes {
  ScreenBox operator[](int i) const { return {{left[i], top[i], right[i], bottom[i]}, nearest[i]}; }

  Aligned<int, bvh_width> left, top, right, bottom;
  Aligned<float, bvh_width> nearest;
};

}  // namespace tessera
