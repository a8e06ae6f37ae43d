#include "post/accumulation_buffer.h"

#include <algorithm>

namespace tessera {
namespace {

// Calls `copy` for each row of each cell of a block, with the plane, the row's position in the accumulation buffer, and
// the `pixel_number` of its first pixel.
void for_each_run(Point corner, int begin, int end, const auto& copy) {
  for (int plane = begin; plane < end; ++plane) {
    for (int y = 0; y < block_size; ++y) {
      for (int x = 0; x < block_size; x += cell_size)
        copy(plane, Point{corner.x + x, corner.y + y}, pixel_number({x, y}));
    }
  }
}

}  // namespace

void AccumulationBuffer::resize(Size size, Point origin) {
  origin_ = origin;
  size_ = size;
  stride_ = std::size_t{block_size} * divide_up(size.width, block_size);
  for (Buffer<float>& plane : planes_) plane.grow(stride_ * block_size * divide_up(size.height, block_size));
}

void AccumulationBuffer::put(const BlockSums& sums, Point corner, int begin, int end) {
  for_each_run({corner.x - origin_.x, corner.y - origin_.y}, begin, end, [&](int plane, Point at, int number) {
    std::copy_n(&sums[plane][number], cell_size, row(plane, at.y) + at.x);
  });
}

void AccumulationBuffer::get(BlockSums& sums, Point corner, int begin, int end) const {
  for_each_run({corner.x - origin_.x, corner.y - origin_.y}, begin, end, [&](int plane, Point at, int number) {
    std::copy_n(row(plane, at.y) + at.x, cell_size, &sums[plane][number]);
  });
}

}  // namespace tessera
