#include "interleaved/signal_buffer.h"

#include <algorithm>

namespace tessera {

void SignalBuffer::reset(Size frame) {
  grid_ = {divide_up(frame.width, tile_size), divide_up(frame.height, tile_size)};
  tiles_.resize(std::size_t{signal_count} * grid_.width * grid_.height);
  for (TileSignal& tile : tiles_) tile.present = false;
}

std::size_t SignalBuffer::index_of(Signal signal, Point corner) const {
  const std::size_t tile = corner.y / tile_size * grid_.width + corner.x / tile_size;
  return tile * signal_count + static_cast<std::size_t>(signal);
}

int* SignalBuffer::write(Signal signal, Point corner) {
  TileSignal& tile = tiles_[index_of(signal, corner)];
  if (!tile.present) {
    const std::size_t words = std::size_t{signal_plane_size} * planes_of(signal);
    tile.planes.grow(words);
    std::fill_n(tile.planes.data(), words, 0);
    tile.present = true;
  }
  return tile.planes.data();
}

const int* SignalBuffer::read(Signal signal, Point corner) const {
  if (corner.x < 0 || corner.y < 0 || corner.x >= grid_.width * tile_size || corner.y >= grid_.height * tile_size)
    return nullptr;
  const TileSignal& tile = tiles_[index_of(signal, corner)];
  return tile.present ? tile.planes.data() : nullptr;
}

}  // namespace tessera
