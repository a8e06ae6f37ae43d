// A summed-area table that keeps its precision in floats.
//
// Each block has a plane fitted to its values by least squares, and sums only what is left over. The plane's sum has a
// closed form, and the totals of the blocks above and to the left are kept in doubles.
#pragma once

#include <tessera/image.h>

#include <array>
#include <cstddef>
#include <functional>
#include <vector>

#include "core/buffer.h"
#include "core/tile.h"

namespace tessera {

// A shape around a pixel: rectangles that reach this far to each side, each narrower and taller than the last.
struct Stencil {
  // With about the area of a circle. Its cost does not grow with the radius.
  [[nodiscard]] static Stencil disc(float radius);

  [[nodiscard]] float area() const;
  // Of the circle that blurs as much.
  [[nodiscard]] float squared_radius() const;
  [[nodiscard]] Point reach() const { return {steps.front().x, steps.back().y}; }

  std::vector<Point> steps;
};

struct SummedAreaData {
  static constexpr int side = 32;  // larger blocks take less memory besides their sums, and lose precision

  struct Plane {
    float level, slope_x, slope_y;  // from the block's first pixel
  };

  Size size;
  std::size_t stride = 0, across = 0;  // pixels and blocks in a row
  Buffer<float> residuals;             // summed within each block, with the pixel's own row and column
  Buffer<Plane> planes;
  Buffer<double> left;   // for each row and block: the sum of the blocks before it, from their top down to this row
  Buffer<double> above;  // for each row of blocks and each column: the whole table's value in the row above
};

struct SummedAreaKernels {
  // Turns the values of one row of blocks into sums. Their own share of `above` goes into its next row.
  void (*sum_blocks)(SummedAreaData& table, int band);
  // `scratch` has room for two rows, each with the stencil's reach and one more on both sides.
  void (*sum_stencils)(const SummedAreaData& table, const Stencil& stencil, int y, double* scratch, float* sums);
};

// Use it inside an arena. Its callbacks come from several threads.
class SummedArea {
 public:
  explicit SummedArea(const SummedAreaKernels& kernels) : kernels_(kernels) {}

  void build(Size size, const std::function<void(int y, float* values)>& source);

  // The sum under a stencil around each pixel. What lies outside counts as 0.
  void query(const Stencil& stencil, const std::function<void(int y, const float* sums)>& consume) const;

 private:
  const SummedAreaKernels& kernels_;
  SummedAreaData table_;
};

}  // namespace tessera
