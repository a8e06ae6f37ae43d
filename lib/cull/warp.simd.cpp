// Backward warping of the Hi-Z buffer. Each target texel searches for the source texels that land on it, so no two
// lanes ever write to the same address.
#include <algorithm>
#include <bit>

#include "core/tile.simd.h"
#include "cull/kernels.simd.h"
#include "scene/rays.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// Fixed-point iteration converges in one step where the motion is uniform, and in a few steps elsewhere.
constexpr int iterations = 3;

// A source lands on the targets within this many texels. A radius above 0.5 closes the cracks in a surface that
// approaches the camera, but widens occluders a little.
constexpr float splat_radius = 1;

// Where the range of motion is narrower than this many texels, there is only one source to find.
constexpr float uniform_motion_range = 2;

// The fixed-point search for the sources of one SIMD vector of target texels.
class SourceSearch {
 public:
  TESSERA_INLINE SourceSearch(const MotionSample* motion, Size size, Int x, Int y)
      : motion_(motion), size_(size), x_(to_float(x)), y_(to_float(y)) {}

  // Iterates from the centre of the range of motion, and also from its corners unless the range is narrow.
  TESSERA_INLINE void search(const MotionRange& range) {
    const auto [left, top, right, bottom] = range;
    iterate((left + right) / 2, (top + bottom) / 2);
    if (std::max(right - left, bottom - top) < uniform_motion_range) return;
    for (int corner = 0; corner < 4; ++corner) iterate((corner & 1) != 0 ? right : left, corner < 2 ? top : bottom);
  }

  // The nearest source wins. A target without a source is a disocclusion. There, the search has alternated between the
  // surfaces on either side of the gap, and the target gets the farthest depth that the search met.
  [[nodiscard]] TESSERA_INLINE Float reversed_z() const { return select(landed, nearest_, farthest_); }

  Mask landed = first_lanes(0);

 private:
  TESSERA_INLINE void iterate(float guess_x, float guess_y) {
    Float4 sample{guess_x, guess_y, 0.0f, 0.0f};
    Float source_x, source_y;
    Mask in_grid;
    for (int i = 0; i < iterations; ++i) {
      const Float x = floor(x_ - sample.x + 0.5f), y = floor(y_ - sample.y + 0.5f);
      source_x = clamp(x, 0.0f, static_cast<float>(size_.width - 1));
      source_y = clamp(y, 0.0f, static_cast<float>(size_.height - 1));
      in_grid = (x == source_x) & (y == source_y);
      sample = gather(motion_, Offsets((truncate(source_y) * size_.width + truncate(source_x)) << 2));
      farthest_ = min(farthest_, sample.z);
    }
    farthest_ = select(in_grid, farthest_, no_occluder);
    const Mask lands = max(abs(source_x + sample.x - x_), abs(source_y + sample.y - y_)) <= splat_radius;
    nearest_ = select(lands, max(nearest_, sample.z), nearest_);
    landed |= lands;
  }

  const MotionSample* motion_;
  Size size_;
  Float x_, y_;
  Float nearest_ = no_occluder, farthest_ = -no_occluder;
};

}  // namespace

void compute_motion_row(const MotionSources& sources, int row, MotionSample* motion) {
  const auto& [hiz, previous, current, reprojections] = sources;
  const float limit = static_cast<float>(std::max(hiz.size.width, hiz.size.height));
  for (int column = 0; column < hiz.size.width; column += lanes) {
    const int at = row * hiz.size.width + column;
    const Float x = (to_float(lane_index() + column) + 0.5f) * float{hiz_texel_size},
                y = (static_cast<float>(row) + 0.5f) * hiz_texel_size;
    const Rays rays = camera_rays(previous, x, y);

    // The point is in homogeneous coordinates, so that an empty texel moves like a point at infinity.
    const Mask is_empty_texel = load(&hiz.reversed_z[at]) == no_occluder;
    const Float reversed_z = select(is_empty_texel, 0.0f, load(&hiz.reversed_z[at])),
                weight = previous.perspective ? reversed_z : 1.0f;
    const Float3 point = previous.perspective ? rays.direction : rays.origin - rays.direction * reversed_z;

    const Int matrix_index = load(&hiz.instance[at]), move = max(matrix_index, 0);
    std::array<Float, 4> clip{0.0f, 0.0f, 0.0f, 0.0f};
    for (std::uint32_t pending = to_bits(first_lanes(hiz.size.width - column)); pending != 0;) {
      const int which = spill(move)[std::countr_zero(pending)];
      for (int i = 0; i < 4; ++i)
        clip[i] =
            select(move == which,
                   row_times_direction(reprojections[which][i], point) + weight * reprojections[which][i][3], clip[i]);
      pending &= ~to_bits(move == which);
    }

    const Mask in_front = clip[clip_w] > 0.0f;
    const Float dx = clip[clip_x] / clip[clip_w] + 0.5f * static_cast<float>(current.size.width) - x;
    const Float dy = clip[clip_y] / clip[clip_w] + 0.5f * static_cast<float>(current.size.height) - y;
    const Float new_reversed_z = current.perspective ? weight / clip[clip_depth] : -clip[clip_depth] / weight;
    const Mask occludes = (clip[clip_depth] > weight * current.near_depth) & ~is_empty_texel &
                          (matrix_index != MotionSources::removed) & is_finite(new_reversed_z);
    store(Float4{select(in_front, clamp(dx * (1.0f / hiz_texel_size), -limit, limit), limit),
                 select(in_front, clamp(dy * (1.0f / hiz_texel_size), -limit, limit), limit),
                 select(occludes, new_reversed_z, no_occluder), 0.0f},
          &motion[column].dx);
  }
}

int warp_row(const MotionSample* motion, const MotionBounds& bounds, int row, HiZBuffer& warped) {
  constexpr int square = MotionBounds::square;
  const Size size = warped.size;
  int disoccluded = 0;
  for (Point corner{0, row * square}; corner.x < size.width; corner.x += square) {
    MotionRange range{};
    const bool reached = bounds.range_for_target(corner, range);
    Aligned<float, pixels_per_cell> reversed_z;
    for (int first = 0; first < pixels_per_cell; first += lanes) {
      const Int x = child_columns(first) + corner.x, y = child_rows(first) + corner.y;
      SourceSearch sources(motion, size, x, y);
      if (reached) sources.search(range);
      store(reached ? sources.reversed_z() : no_occluder, &reversed_z[first]);
      disoccluded += count(~sources.landed & (x < size.width) & (y < size.height));
    }
    for (int y = 0; y < std::min(square, size.height - corner.y); ++y) {
      std::copy_n(&reversed_z[std::size_t{square} * y], std::min(square, size.width - corner.x),
                  &warped.reversed_z[(corner.y + y) * size.width + corner.x]);
    }
  }
  return disoccluded;
}

TESSERA_SIMD_END
