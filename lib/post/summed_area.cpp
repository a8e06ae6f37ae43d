#include "post/summed_area.h"

#include <algorithm>
#include <cmath>

#include "core/threads.h"

namespace tessera {
namespace {

// Sums a quantity over a stencil by inclusion and exclusion. `value(reach)` returns its sum over one rectangle.
float sum_over_stencil(const std::vector<Point>& steps, const auto& value) {
  double sum = 0;
  for (std::size_t i = 0; i < steps.size(); ++i)
    sum += value(steps[i]) - (i > 0 ? value(Point{steps[i].x, steps[i - 1].y}) : 0);
  return static_cast<float>(sum);
}

double pixels_within(Point reach) { return (2.0 * reach.x + 1) * (2.0 * reach.y + 1); }

}  // namespace

Stencil Stencil::disc(float radius) {
  const auto reach = [&](float fraction) { return static_cast<int>(radius * fraction); };
  const int far = reach(0.97f), corner = reach(0.77f), near = reach(0.43f);
  Stencil stencil;
  for (const Point step : {Point{far, near}, Point{corner, corner}, Point{near, far}}) {
    if (!stencil.steps.empty() && step.x == stencil.steps.back().x) stencil.steps.pop_back();
    if (stencil.steps.empty() || step.y > stencil.steps.back().y) stencil.steps.push_back(step);
  }
  return stencil;
}

float Stencil::area() const { return sum_over_stencil(steps, pixels_within); }

float Stencil::squared_radius() const {
  const auto moment = [](Point reach) {
    return pixels_within(reach) * (reach.x * (reach.x + 1.0) + reach.y * (reach.y + 1.0)) / 3;
  };
  return 2 * sum_over_stencil(steps, moment) / area();
}

void SummedArea::build(Size size, const std::function<void(int y, float* values)>& source) {
  constexpr int side = SummedAreaData::side;
  const std::size_t bands = divide_up(size.height, side), across = divide_up(size.width, side), stride = across * side;
  table_.size = size;
  table_.across = across;
  table_.stride = stride;
  table_.residuals.grow(stride * bands * side);
  table_.planes.grow(across * bands);
  table_.left.grow(across * bands * side);
  table_.above.grow(stride * (bands + 1));

  parallel_for(bands, [&](std::size_t band) {
    for (int first = static_cast<int>(band) * side, y = first; y < first + side; ++y) {
      float* row = &table_.residuals[stride * y];
      source(std::min(y, size.height - 1), row);
      std::fill(row + size.width, row + stride, row[size.width - 1]);
    }
    kernels_.sum_blocks(table_, static_cast<int>(band));
  });
  std::fill_n(table_.above.data(), stride, 0);
  for (std::size_t i = stride; i < stride * bands; ++i) table_.above[i] += table_.above[i - stride];
}

void SummedArea::query(const Stencil& stencil, const std::function<void(int y, const float* sums)>& consume) const {
  parallel_for(table_.size.height, SummedAreaData::side, [&](std::size_t begin, std::size_t end) {
    std::vector<double> scratch(2 * (table_.stride + std::size_t{2} * (stencil.reach().x + 1)));
    std::vector<float> sums(table_.size.width);
    for (int y = static_cast<int>(begin); y < static_cast<int>(end); ++y) {
      kernels_.sum_stencils(table_, stencil, y, scratch.data(), sums.data());
      consume(y, sums.data());
    }
  });
}

}  // namespace tessera
