#include "adapt/resolution.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace tessera {
namespace {

// From these changes on, one and two low frames come between two full ones.
constexpr double slow_change = 0.002, fast_change = 0.006;

// A frame with a shorter side takes too little time to gain any.
constexpr int least_scaled_side = 48;

struct LowScale {
  double factor;
  double loss, aliased_loss;  // the error for each unit of detail; the second if MSAA is given up too
};

// The losses are about the greatest that were measured on textured, finely meshed and plain scenes.
constexpr std::array<LowScale, 2> low_scales{{{2.0 / 3, 0.5, 1.0}, {0.8, 0.45, 0.9}}};

}  // namespace

Size DynamicResolution::choose(const Change& change, const Settings& settings, float most_error) {
  const Size full = settings.size;
  // What is new, or newly lit, may have more detail than was measured.
  const bool is_measured = detail_ && change.amount < 1 && !change.restyled;
  const int allowed = change.amount >= fast_change ? 2 : change.amount >= slow_change ? 1 : 0;
  if (!is_measured || low_frames_ >= allowed || std::min(full.width, full.height) < least_scaled_side) return full;
  for (const auto [factor, loss, aliased_loss] : low_scales) {
    if (*detail_ * (settings.msaa > 1 ? aliased_loss : loss) > most_error) continue;
    ++low_frames_;
    return {static_cast<int>(std::lround(full.width * factor)), static_cast<int>(std::lround(full.height * factor))};
  }
  return full;
}

// Detail is what interpolation misses: the mean square of how far a pixel lies from the mean of the two beside it, and
// of the two above and below it.
void DynamicResolution::measure(ImageView<const Rgba8> picture) {
  constexpr int measured_rows = 48;
  const auto [width, height] = picture.size();
  std::int64_t sum = 0, count = 0;
  for (int y = 1; y + 1 < height; y += height / measured_rows | 1) {
    const auto bytes = [&](int row) { return reinterpret_cast<const std::uint8_t*>(picture.row(row)); };
    const std::uint8_t *above = bytes(y - 1), *row = bytes(y), *below = bytes(y + 1);
    for (int i = 4; i < 4 * (width - 1); ++i) {
      const int across = 2 * row[i] - row[i - 4] - row[i + 4], down = 2 * row[i] - above[i] - below[i];
      sum += across * across + down * down;
    }
    count += 3 * width;
  }
  detail_ = static_cast<double>(sum) / static_cast<double>(8 * count + 1);
  low_frames_ = 0;
}

}  // namespace tessera
