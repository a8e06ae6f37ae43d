// Boxes, 16 at a time, and where they lie in the picture.
#pragma once

#include <array>

#include "core/tile.h"
#include "cull/nbuffer.h"
#include "scene/meshlets.h"

namespace tessera {

// The children of a node of the instance BVH. Boxes are tested in batches of this size.
constexpr int bvh_width = 16;

// 16 values can be read from each array. A negative size marks an empty box.
struct BoxArrays {
  std::array<const float*, 3> center, half_size;
};

inline BoxArrays boxes_of(const MeshletBounds& bounds, int first) {
  const auto from = [&](const MeshletBounds::Vectors& v) {
    return std::array{&v[0][first], &v[1][first], &v[2][first]};
  };
  return {from(bounds.center), from(bounds.half_size)};
}

// Room for 16 boxes, which start empty.
class BoxBatch {
 public:
  BoxBatch() { half_size_[0].fill(-1); }

  // A box cut into 4 x 2 x 2, with the four along the axis that is longest in the picture.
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

// No sample of what a box holds lies outside its rectangle or is nearer than `nearest`, whatever the rounding.
struct ScreenBox {
  Rect pixels;  // within the frame
  float nearest;
};

struct ScreenBoxes {
  ScreenBox operator[](int i) const { return {{left[i], top[i], right[i], bottom[i]}, nearest[i]}; }

  Aligned<int, bvh_width> left, top, right, bottom;
  Aligned<float, bvh_width> nearest;
};

}  // namespace tessera
