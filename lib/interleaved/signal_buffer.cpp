#include "interleaved/signal_buffer.h"

#include <algorithm>

namespace tessera {

void SignalBuffer::reset(Size frame) {
  grid_ = {divide_up(frame.width, tile_size), divide_up(frame.height, tile_size)};
  tiles_.resize(std::size_t{1} * grid_.width * grid_.height);
  for (Tile& tile : tiles_) {
    for (TileSignal& signal : tile.signals) signal.present = false;
    tile.shaded_blocks = all_blocks;
  }
}

bool SignalBuffer::contains(Point pixel) const {
  return pixel.x >= 0 && pixel.y >= 0 && pixel.x < grid_.width * tile_size && pixel.y < grid_.height * tile_size;
}

int* SignalBuffer::write(Signal signal, Point corner) {
  TileSignal& tile = tiles_[index_of(corner)].signals[static_cast<int>(signal)];
  if (!tile.present) {
    const std::size_t words = std::size_t{signal_plane_size} * planes_of(signal);
    tile.planes.grow(words);
    std::fill_n(tile.planes.data(), words, 0);
    tile.present = true;
  }
  return tile.planes.data();
}

const int* SignalBuffer::read(Signal signal, Point corner) const {
  if (!contains(corner)) return nullptr;
  const TileSignal& tile = tiles_[index_of(corner)].signals[static_cast<int>(signal)];
  return tile.present ? tile.planes.data() : nullptr;
}

void SignalBuffer::set_shaded_blocks(Point corner, unsigned blocks) { tiles_[index_of(corner)].shaded_blocks = blocks; }

bool SignalBuffer::is_shaded(Point pixel) const {
  const int block = pixel.y % tile_size / block_size * 4 + pixel.x % tile_size / block_size;
  return contains(pixel) && (tiles_[index_of(pixel)].shaded_blocks >> block & 1) != 0;
}

}  // namespace tessera
