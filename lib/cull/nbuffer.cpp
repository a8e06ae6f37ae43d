#include "cull/nbuffer.h"

#include <algorithm>
#include <bit>
#include <cstddef>

namespace tessera {

void NBuffer::build(std::span<const float> values, Size size) {
  size_ = size;
  const auto area = static_cast<std::ptrdiff_t>(values.size());
  const int count = static_cast<int>(std::bit_width(static_cast<unsigned>(std::min(size.width, size.height))));
  levels_.resize(area * count);
  std::ranges::copy(values, levels_.begin());
  for (int level = 1; level < count; ++level) {
    const std::ptrdiff_t right = 1 << (level - 1), down = right * size.width;
    const float* from = &levels_[(level - 1) * area];
    float* to = &levels_[level * area];
    for (std::ptrdiff_t i = 0; i < area - (2 * right - 1) * (size.width + 1); ++i) {
      to[i] = std::min(std::min(from[i], from[i + right]), std::min(from[i + down], from[i + down + right]));
    }
  }
}

// The rectangle is covered with the largest squares that fit in it. The last squares may overlap their neighbours.
float NBuffer::minimum(const Rect& rect) const {
  const auto narrow = static_cast<unsigned>(std::min(rect.right - rect.left, rect.bottom - rect.top) + 1);
  const int level = static_cast<int>(std::bit_width(narrow)) - 1, side = 1 << level;
  const float* squares = &levels_[static_cast<std::size_t>(level) * size_.width * size_.height];
  const int last_x = rect.right - side + 1, last_y = rect.bottom - side + 1;
  const auto in_row = [&](int y) {
    const float* row = squares + static_cast<std::ptrdiff_t>(y) * size_.width;
    float result = std::min(row[rect.left], row[last_x]);
    for (int x = rect.left + side; x < last_x; x += side) result = std::min(result, row[x]);
    return result;
  };
  float result = std::min(in_row(rect.top), in_row(last_y));
  for (int y = rect.top + side; y < last_y; y += side) result = std::min(result, in_row(y));
  return result;
}

}  // namespace tessera
