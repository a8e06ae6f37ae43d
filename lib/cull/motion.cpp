#include "cull/motion.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace tessera {
namespace {

constexpr float endless = std::numeric_limits<float>::max();

// Each of `ranges` becomes the extremes of `step` x `step` values of a finer grid.
void reduce(Size fine, int step, const auto& range_at, Size& size, std::vector<MotionRange>& ranges) {
  size = {divide_up(fine.width, step), divide_up(fine.height, step)};
  ranges.resize(static_cast<std::size_t>(size.width) * size.height);
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      MotionRange sum{endless, endless, -endless, -endless};
      for (int row = y * step; row < std::min((y + 1) * step, fine.height); ++row) {
        for (int column = x * step; column < std::min((x + 1) * step, fine.width); ++column) {
          const MotionRange part = range_at(row * fine.width + column);
          sum = {std::min(sum.least_dx, part.least_dx), std::min(sum.least_dy, part.least_dy),
                 std::max(sum.most_dx, part.most_dx), std::max(sum.most_dy, part.most_dy)};
        }
      }
      ranges[y * size.width + x] = sum;
    }
  }
}

}  // namespace

void MotionBounds::build(std::span<const MovedSample> samples, Size size) {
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
  for (int c = 0; const auto member :
                  {&MotionRange::least_dx, &MotionRange::least_dy, &MotionRange::most_dx, &MotionRange::most_dy}) {
    std::ranges::transform(squares.ranges, channel_.begin(),
                           [&](const MotionRange& range) { return c < 2 ? range.*member : -(range.*member); });
    extremes_[c++].build(channel_, squares.size);
  }
}

// A bound on the motion bounds where the sources lie, and that gives a tighter bound on the motion.
bool MotionBounds::towards(Point target, MotionRange& range) const {
  constexpr int rounds = 2;  // a third seldom gains anything
  const Size size = mipmap_[0].size;
  const auto square_at = [](int patch, float motion) {
    return static_cast<int>(std::floor((static_cast<float>(patch) + 0.5f - motion) / square));
  };
  range = mipmap_.back().ranges[0];
  for (int round = 0; round < rounds; ++round) {
    const Rect sources{std::max(square_at(target.x, range.most_dx), 0), std::max(square_at(target.y, range.most_dy), 0),
                       std::min(square_at(target.x + square - 1, range.least_dx), size.width - 1),
                       std::min(square_at(target.y + square - 1, range.least_dy), size.height - 1)};
    if (sources.empty()) return false;
    range = {extremes_[0].least(sources), extremes_[1].least(sources), -extremes_[2].least(sources),
             -extremes_[3].least(sources)};
  }
  return true;
}

}  // namespace tessera
