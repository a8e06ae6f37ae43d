// The tile bins of the sort-middle rasterizer. Triangle set-up fills them, and each tile reads its own.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/buffer.h"

namespace tessera {

// A packet holds up to one SIMD vector of triangles of one instance, as a structure of arrays: each field has one word
// for each triangle. The fields `x`, `y` and `reversed_z` repeat for each vertex. Positions are in fixed point, and the
// winding is clockwise on screen. A packet of points has only the first four fields.
namespace field {
enum Id { triangle = 0, x, y, reversed_z, point_count, count = 10 };
constexpr int per_corner = 3;
}  // namespace field

// The field `triangle` has this bit besides the index if the camera sees the triangle from behind.
constexpr int back_face_bit = 1 << 30;

// Bit flags for the properties of a packet that need special handling.
namespace trait {
enum Id : std::uint8_t { points = 1, alpha = 2, blended = 4, glass = 8, back_faces = 16 };
}

// The triangles of a packet that may touch one tile.
struct BinEntry {
  const int* packet;
  float nearest;  // The greatest reversed Z of these triangles.
  int instance;
  std::uint16_t lanes;  // The mask of these triangles within the packet.
  std::uint8_t size;    // The number of triangles in the whole packet.
  std::uint8_t traits;
  int next = -1;  // The index of the next entry in the same bin, or -1.
};

// One thread's packets, and that thread's bin for each tile. The memory is reused from frame to frame.
class Bins {
 public:
  void reset(int tiles_across, int tiles_down);

  // Allocates a packet of `words` words. The caller may read and write up to one vector past its end.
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

  // Adds a copy of some `lanes` of an entry that lies in other bins.
  void add_copy(int tile, const BinEntry& entry, unsigned lanes);

  // Replaces the contents by a copy of other bins. The memory is kept, since freeing it would fragment the heap.
  void assign(const Bins& other);

  // Returns the memory that the packets and the entries take.
  [[nodiscard]] std::size_t bytes() const {
    return (chunk_words_ - free_words_) * sizeof(int) + entries_.size() * sizeof(BinEntry);
  }

 private:
  friend class DrawOrder;
  void next_chunk();

  int tiles_across_ = 0;
  std::vector<int> heads_;
  std::vector<BinEntry> entries_;
  std::vector<Buffer<int>> chunks_;
  std::size_t chunks_used_ = 0, chunk_words_ = 0;  // The chunks that are in use, and their total size.
  int* free_ = nullptr;
  int free_words_ = 0;
};

// Merges and sorts the entries of all threads for one tile. Opaque entries come before those with alpha, and each group
// is sorted front to back, so that most hidden geometry is rejected early. The image does not depend on the order.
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
