#pragma once

#include <tessera/image.h>

#include <span>
#include <vector>

namespace tessera {

// Columns and rows, both ends included.
struct Rect {
  [[nodiscard]] bool empty() const { return left > right || top > bottom; }

  int left, top, right, bottom;
};

// Decoret's N-buffers. Level k holds the least value of the square of side 2^k at every position, so a few lookups
// give that of any rectangle. The least nearness is the greatest depth.
class NBuffer {
 public:
  void build(std::span<const float> values, Size size);

  // The rectangle lies in the grid, and is not empty.
  [[nodiscard]] float minimum(const Rect& rect) const;

 private:
  Size size_;
  std::vector<float> levels_;  // a square that leaves the grid has no meaning
};

}  // namespace tessera
