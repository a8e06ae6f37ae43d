#include "cull/motion.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace tessera {
namespace {

constexpr float no_bound = std::numeric_limits<float>::max();

// Downsamples a grid of ranges. Each output range is the union of `step` x `step` ranges of the finer grid.
void reduce(Size fine, int step, const auto& range_at, Size& size, std::vector<MotionRange>& ranges) {
  size = {divide_up(fine.width, step), divide_up(fine.height, step)};
  ranges.resize(static_cast<std::size_t>(size.width) * size.height);
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      MotionRange sum{no_bound, no_bound, -no_bound, -no_bound};
      for (int row = y * step; row < std::min((y + 1) * step, fine.height); ++row) {
        for (int column = x * step; column < std::min((x + 1) * step, fine.width); ++column) {
          const MotionRange part = range_at(row * fine.width + column);
          sum = {std::min(sum.min_dx, part.min_dx), std::min(sum.min_dy, part.min_dy),
                 std::max(sum.max_dx, part.max_dx), std::max(sum.max_dy, part.max_dy)};
        }
      }
      ranges[y * size.width + x] = sum;
    }
  }
}

}  // namespace

void MotionBounds::build(std::span<const MotionSample> samples, Size size) {
  mipmap_.resize(1);
  reduce(
      size, square,
      [&](int i) {
        return MotionRange{samples[i].dx, samples[i].dy, samples[i].dx, samples[i].dy};
      },
      mipmap_[0].size, mipmap_[0].ranges);
  while (mipmap_.back().ranges.size() > 1) {
    Level coarser;
    reduce(
        mipmap_.back().size, 2, [&](int i) { return mipmap_.back().ranges[i]; }, coarser.size, coarser.ranges);
    mipmap_.push_back(std::move(coarser));
  }

  const Level& squares = mipmap_[0];
  channel_.resize(squares.ranges.size());
  for (int c = 0;
       const auto member : {&MotionRange::min_dx, &MotionRange::min_dy, &MotionRange::max_dx, &MotionRange::max_dy}) {
    std::ranges::transform(squares.ranges, channel_.begin(),
                           [&](const MotionRange& range) { return c < 2 ? range.*member : -(range.*member); });
    extremes_[c++].build(channel_, squares.size);
  }
}

// A bound on the motion limits the region in which the sources can lie, and that region gives a tighter bound on the
// motion.
bool MotionBounds::range_for_target(Point target, MotionRange& range) const {
  constexpr int rounds = 2;  // A third round seldom tightens the bound.
  const Size size = mipmap_[0].size;
  const auto square_at = [](int texel, float motion) {
    return static_cast<int>(std::floor((static_cast<float>(texel) + 0.5f - motion) / square));
  };
  range = mipmap_.back().ranges[0];
  for (int round = 0; round < rounds; ++round) {
    const Rect sources{std::max(square_at(target.x, range.max_dx), 0), std::max(square_at(target.y, range.max_dy), 0),
                       std::min(square_at(target.x + square - 1, range.min_dx), size.width - 1),
                       std::min(square_at(target.y + square - 1, range.min_dy), size.height - 1)};
    if (sources.empty()) return false;
    range = {extremes_[0].minimum(sources), extremes_[1].minimum(sources), -extremes_[2].minimum(sources),
             -extremes_[3].minimum(sources)};
  }
  return true;
}

}  // namespace tessera
