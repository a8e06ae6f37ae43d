// What triangle set-up hands to the tiles.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/buffer.h"

namespace tessera {

// A packet holds up to a vector of one instance's triangles: for each of these fields, one word for each triangle.
// Corners are in fixed point, and run clockwise in the picture.
// A packet of points has only the first four fields.
namespace field {
enum Id { triangle = 0, x, y, reversed_z, point_count, count = 10 };
constexpr int per_corner = 3;
}  // namespace field

// What sets a packet apart, as bits.
namespace trait {
enum Id : std::uint8_t { points = 1, alpha = 2, blended = 4, glass = 8 };
}

// The triangles of a packet that may touch one tile.
struct BinEntry {
  const int* packet;
  float nearest;  // the greatest nearness among them
  int instance;
  std::uint16_t lanes;  // a bit for each of them
  std::uint8_t size;    // triangles in the whole packet
  std::uint8_t traits;
  int next = -1;  // in the same bin
};

// One thread's packets, and its bin for each tile. It keeps its memory from frame to frame.
class Bins {
 public:
  void reset(int tiles_across, int tiles_down);

  // Room for a packet of `words`. A vector more may be written and read.
  int* allocate(int words) {
    if (free_words_ < words) next_chunk();
    free_words_ -= words;
    free_ += words;
    return free_ - words;
  }

  void add(int tile_x, int tile_y, BinEntry entry) {
    int& head = heads_[tile_y * tiles_across_ + tile_x];
    entry.next = head;
    entries_.push_back(entry);
    head = static_cast<int>(entries_.size()) - 1;
  }

 private:
  friend class DrawOrder;
  void next_chunk();

  int tiles_across_ = 0;
  std::vector<int> heads_;
  std::vector<BinEntry> entries_;
  std::vector<Buffer<int>> chunks_;
  std::size_t chunks_used_ = 0;
  int* free_ = nullptr;
  int free_words_ = 0;
};

// The entries of all threads for one tile: near before far, and opaque before those with alpha, so that most of what is
// hidden is rejected early. The picture does not depend on the order.
class DrawOrder {
 public:
  struct Item {
    std::uint32_t sort_key;
    const BinEntry* entry;
  };

  std::span<const Item> sort(std::span<const Bins* const> all_bins, int tile);

 private:
  std::vector<Item> items_;
};

}  // namespace tessera
