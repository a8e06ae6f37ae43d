#pragma once

#include <tessera/image.h>

#include <span>
#include <vector>

namespace tessera {

// A rectangle of columns and rows. Its bounds are inclusive.
struct Rect {
  [[nodiscard]] bool empty() const { return left > right || top > bottom; }

  int left, top, right, bottom;
};

// Decoret's N-buffers. At every position, level k holds the minimum of the square of side 2^k that starts there, so a
// few lookups give the minimum of any rectangle. The minimum reversed Z is the farthest depth.
class NBuffer {
 public:
  void build(std::span<const float> values, Size size);

  // The rectangle must lie inside the grid, and must not be empty.
  [[nodiscard]] float minimum(const Rect& rect) const;

 private:
  Size size_;
  std::vector<float> levels_;  // The value of a square that extends past the grid is undefined.
};

}  // namespace tessera
