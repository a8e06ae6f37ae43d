// A summed-area table that stays precise in single-precision floats.
//
// A plane is fitted to each block's values by least squares, and only the residuals are summed. The plane's sum has a
// closed form, and the totals of the blocks above and to the left are stored in doubles.
#pragma once

#include <tessera/image.h>

#include <array>
#include <cstddef>
#include <functional>
#include <vector>

#include "core/buffer.h"
#include "core/tile.h"

namespace tessera {

// A filter footprint: the union of rectangles that are centred on a pixel. Each of the `steps` is the half size of one
// rectangle, which is narrower and taller than the previous one.
struct Stencil {
  // Approximates a disc, with about the same area. The cost of a query does not grow with the radius.
  [[nodiscard]] static Stencil disc(float radius);

  [[nodiscard]] float area() const;
  // Returns the squared radius of the disc that has the same second moment, and so blurs as much.
  [[nodiscard]] float squared_radius() const;
  [[nodiscard]] Point reach() const { return {steps.front().x, steps.back().y}; }

  std::vector<Point> steps;
};

struct SummedAreaData {
  static constexpr int side = 32;  // Larger blocks need less memory besides their sums, but lose precision.

  struct Plane {
    float level, slope_x, slope_y;  // The origin is the block's first pixel.
  };

  Size size;
  std::size_t stride = 0, across = 0;  // The numbers of pixels and of blocks in a row.
  Buffer<float> residuals;             // Inclusive 2D prefix sums within each block.
  Buffer<Plane> planes;
  Buffer<double> left;   // For each row and block: the sum of the blocks to its left, from their top down to this row.
  Buffer<double> above;  // For each band (a row of blocks) and column: the whole table's value in the row above.
};

struct SummedAreaKernels {
  // Turns the values of one band into sums, and writes the band's own contribution to the next row of `above`.
  void (*sum_blocks)(SummedAreaData& table, int band);
  // Computes the stencil sums of row `y`. `scratch` must hold two rows, each padded on both sides by the stencil's
  // reach plus one.
  void (*sum_stencils)(const SummedAreaData& table, const Stencil& stencil, int y, double* scratch, float* sums);
};

// Use this class inside an arena. It calls its callbacks from several threads.
class SummedArea {
 public:
  explicit SummedArea(const SummedAreaKernels& kernels) : kernels_(kernels) {}

  void build(Size size, const std::function<void(int y, float* values)>& source);

  // Passes the sum under a stencil around each pixel to `consume`, row by row. Pixels outside the image count as 0.
  void query(const Stencil& stencil, const std::function<void(int y, const float* sums)>& consume) const;

 private:
  const SummedAreaKernels& kernels_;
  SummedAreaData table_;
};

}  // namespace tessera
