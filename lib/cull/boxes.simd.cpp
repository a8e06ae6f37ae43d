// Culling kernels for 16 boxes at a time: frustum culling, normal cone culling, and projection to the screen.
#include <cmath>
#include <limits>

#include "core/math.simd.h"
#include "cull/kernels.simd.h"

TESSERA_SIMD_BEGIN
namespace {

TESSERA_INLINE Xyzw magnitudes(const Xyzw& row) {
  return {std::abs(row[0]), std::abs(row[1]), std::abs(row[2]), std::abs(row[3])};
}

// The range of one clip-space coordinate over a box.
struct ClipInterval {
  // This bound exceeds the rounding errors of this code and of triangle set-up together.
  static constexpr float relative_error = 2e-6f;

  TESSERA_INLINE ClipInterval(const Xyzw& row, const Float3& center, const Float3& half_size)
      : middle(row_times_point(row, center)),
        steps(half_size * broadcast(Xyz{row[0], row[1], row[2]})),
        error(relative_error * row_times_point(magnitudes(row), abs(center) + half_size)) {}

  [[nodiscard]] TESSERA_INLINE Float at(int corner) const {
    return middle + ((corner & 1) != 0 ? steps.x : -steps.x) + ((corner & 2) != 0 ? steps.y : -steps.y) +
           ((corner & 4) != 0 ? steps.z : -steps.z);
  }
  [[nodiscard]] TESSERA_INLINE Float minimum() const { return middle - dot(abs(steps), splat(1.0f)) - error; }

  Float middle;
  Float3 steps;
  Float error;  // The absolute error bound.
};

// Stores the range of pixels from `low` to `high`, which are measured from the frame's centre, clamped to the frame.
// Lanes that are not `bounded` get the frame's whole range.
TESSERA_INLINE void store_extent(Float low, Float high, int size, Mask bounded, int* first, int* last) {
  const auto end = static_cast<float>(size);
  store(select(bounded, truncate(clamp(low + 0.5f * end, 0.0f, end)), 0), first);
  store(select(bounded, truncate(clamp(high + (0.5f * end + 1), 0.0f, end)), size) - 1, last);
}

}  // namespace

unsigned boxes_in_view(const BoxArrays& boxes, const Frustum& frustum) {
  unsigned inside = 0;
  for (int first = 0; first < bvh_width; first += lanes) {
    const Float3 center = load(boxes.center, first), half_size = load(boxes.half_size, first);
    Mask outside = half_size.x < 0.0f;
    for (const Xyzw& plane : frustum.planes)
      outside |= row_times_point(plane, center) + row_times_direction(magnitudes(plane), half_size) < 0.0f;
    inside |= to_bits(~outside) << first;
  }
  return inside;
}

unsigned meshlets_facing(const MeshletGeometry& meshlets, int first, const Xyzw& eye) {
  unsigned facing = 0;
  for (int at = first; at < first + bvh_width; at += lanes) {
    // Normal cone test. A meshlet is back-facing if even the normal that turns most towards the eye points away, with
    // the meshlet's bounding radius as a margin.
    const Float3 from_eye = load(meshlets.centers(), at) * eye[3] - Float3{eye[0], eye[1], eye[2]};
    const Float3 axis = load(meshlets.cone_axes(), at), aside = cross(from_eye, axis),
                 half_size = load(meshlets.half_sizes(), at);
    const Float cosine = load(meshlets.cone_cosines() + at);
    const Float least = dot(from_eye, axis) * cosine - sqrt(dot(aside, aside) * (1.0f - cosine * cosine));
    facing |= to_bits(~(least > sqrt(dot(half_size, half_size)) * eye[3])) << (at - first);
  }
  return facing;
}

void project_boxes(const BoxArrays& boxes, const ViewConstants& view, const Matrix<4>& to_clip, ScreenBoxes& screen) {
  constexpr float unbounded = std::numeric_limits<float>::infinity();
  for (int first = 0; first < bvh_width; first += lanes) {
    const Float3 center = load(boxes.center, first), half_size = load(boxes.half_size, first);
    const ClipInterval x(to_clip[clip_x], center, half_size), y(to_clip[clip_y], center, half_size);
    const ClipInterval w(to_clip[clip_w], center, half_size), depth(to_clip[clip_depth], center, half_size);
    Float left = unbounded, top = unbounded, right = -unbounded, bottom = -unbounded;
#pragma GCC unroll 8
    for (int corner = 0; corner < 8; ++corner) {
      const Float inverse_w = 1.0f / w.at(corner), across = x.at(corner) * inverse_w, down = y.at(corner) * inverse_w;
      left = min(left, across), right = max(right, across), top = min(top, down), bottom = max(bottom, down);
    }

    // A box that reaches the near plane may cover any pixel. The half pixel allows for the snapping of vertices.
    const Float margin =
        (0.5f + view.point_line_sizes.reach()) +
        (x.error + y.error + w.error * static_cast<float>(view.size.width + view.size.height)) / w.minimum();
    const Mask bounded = (depth.minimum() > view.near_depth) & is_finite(margin);
    store_extent(left - margin, right + margin, view.size.width, bounded, &screen.left[first], &screen.right[first]);
    store_extent(top - margin, bottom + margin, view.size.height, bounded, &screen.top[first], &screen.bottom[first]);
    store(select(bounded, view.perspective ? 1.0f / depth.minimum() : -depth.minimum(), unbounded),
          &screen.nearest[first]);
  }
}

TESSERA_SIMD_END
