// The kernels of the summed-area table. There is no lane type for doubles, so the loops over doubles are plain loops
// that the compiler vectorizes.
#include "post/summed_area.simd.h"

#include <algorithm>

TESSERA_SIMD_BEGIN
namespace {

constexpr int block_side = SummedAreaData::side;
constexpr float middle = (block_side - 1) / 2.0f;

// Fits a plane by least squares. Around the block's centre, the normal equations decouple into three sums.
TESSERA_INLINE SummedAreaData::Plane fit_plane(const float* values, std::size_t stride) {
  Float sum = 0.0f, by_x = 0.0f, by_y = 0.0f;
  for (int y = 0; y < block_side; ++y) {
    for (int x = 0; x < block_side; x += lanes) {
      const Float value = load(values + stride * y + x);
      sum += value;
      by_x += value * (to_float(lane_index() + x) - middle);
      by_y += value * (static_cast<float>(y) - middle);
    }
  }
  constexpr float pixels = block_side * block_side, moment = pixels * (pixels - 1) / 12;
  const float slope_x = sum_lanes(by_x) / moment, slope_y = sum_lanes(by_y) / moment;
  return {sum_lanes(sum) / pixels - (slope_x + slope_y) * middle, slope_x, slope_y};
}

// A plane's sum from a block's corner to each pixel of row `y`, that pixel included.
class PlaneSums {
 public:
  TESSERA_INLINE PlaneSums(const SummedAreaData::Plane& plane, int y)
      : level_((y + 1.0) * (plane.level + 0.5 * y * plane.slope_y)), slope_((y + 1.0) * 0.5 * plane.slope_x) {}
  TESSERA_INLINE double operator[](int x) const { return (x + 1.0) * (level_ + slope_ * x); }

 private:
  double level_, slope_;
};

TESSERA_INLINE void sum_residuals(const SummedAreaData::Plane& plane, float* values, std::size_t stride) {
  for (int x = 0; x < block_side; x += lanes) {
    const Float top = plane.level + plane.slope_x * to_float(lane_index() + x);
    Float sum = 0.0f;
    for (int y = 0; y < block_side; ++y) {
      sum += load(values + stride * y + x) - (top + plane.slope_y * static_cast<float>(y));
      store(sum, values + stride * y + x);
    }
  }
  for (int y = 0; y < block_side; ++y) {
    float* row = values + stride * y;
    for (int x = 1; x < block_side; ++x) row[x] += row[x - 1];
  }
}

// Adds row `y` of the whole table, times `sign`. Rows above the table are 0, and rows below it repeat its last row.
TESSERA_INLINE void add_row(const SummedAreaData& table, int y, double sign, double* __restrict sums) {
  if (y < 0) return;
  const std::size_t row = std::min(y, table.size.height - 1), band = row / block_side;
  const float* residuals = &table.residuals[table.stride * row];
  const double* above = &table.above[table.stride * band];
  for (std::size_t block = 0; block < table.across;
       ++block, sums += block_side, residuals += block_side, above += block_side) {
    const PlaneSums plane(table.planes[table.across * band + block], static_cast<int>(row % block_side));
    const double left = table.left[table.across * row + block];
    for (int x = 0; x < block_side; ++x) sums[x] += sign * (residuals[x] + plane[x] + left + above[x]);
  }
}

}  // namespace

void sum_blocks(SummedAreaData& table, int band) {
  std::array<double, block_side> left{};
  for (std::size_t block = 0; block < table.across; ++block) {
    float* values = &table.residuals[(table.stride * band + block) * block_side];
    const SummedAreaData::Plane plane = table.planes[table.across * band + block] = fit_plane(values, table.stride);
    sum_residuals(plane, values, table.stride);

    const PlaneSums bottom(plane, block_side - 1);
    double* below = &table.above[table.stride * (band + 1) + block * block_side];
    for (int x = 0; x < block_side; ++x)
      below[x] = values[table.stride * (block_side - 1) + x] + bottom[x] + left[block_side - 1];
    for (int y = 0; y < block_side; ++y) {
      table.left[table.across * (band * block_side + y) + block] = left[y];
      left[y] += values[table.stride * y + block_side - 1] + PlaneSums(plane, y)[block_side - 1];
    }
  }
}

// A stencil is the sum of its rectangles, less the overlap of each with the next.
void sum_stencils(const SummedAreaData& table, const Stencil& stencil, int y, double* scratch, float* sums) {
  const int width = table.size.width, margin = stencil.reach().x + 1;
  const std::size_t length = table.stride + std::size_t{2} * margin;
  double *strip = scratch + margin, *total = scratch + length;
  std::fill_n(total, width, 0);
  for (std::size_t i = 0; i < stencil.steps.size(); ++i) {
    const Point reach = stencil.steps[i];
    std::fill_n(scratch, length, 0);
    add_row(table, y + reach.y, 1, strip);
    add_row(table, y - reach.y - 1, -1, strip);
    std::fill_n(strip + width, margin, strip[width - 1]);
    for (int x = 0; x < width; ++x) total[x] += strip[x + reach.x] - strip[x - reach.x - 1];
    if (i + 1 == stencil.steps.size()) break;
    const int shared = stencil.steps[i + 1].x;
    for (int x = 0; x < width; ++x) total[x] -= strip[x + shared] - strip[x - shared - 1];
  }
  for (int x = 0; x < width; ++x) sums[x] = static_cast<float>(total[x]);
}

TESSERA_SIMD_END
