#include "raster/visible_triangles.h"

#include <algorithm>

#include "core/bits.h"
#include "core/interrupt.h"

namespace tessera {

void VisibleTriangles::add(const VisibilityBuffer& buffer, int samples) {
  const auto before = std::ssize(ids_);
  for (const int block : SetBits(buffer.drawn_blocks)) {
    for (int number = 0; number < cells_per_block; ++number) {
      for (const CellSamples& cell : std::span(buffer.cell(samples, block, number), samples)) {
        for (int i = 0; i < pixels_per_cell; ++i) {
          const Id id{cell.instance[i], cell.triangle[i]};
          if (id.instance != no_instance && (ids_.empty() || ids_.back() != id)) ids_.push_back(id);
        }
      }
    }
  }
  std::sort(ids_.begin() + before, ids_.end());
  std::ranges::inplace_merge(ids_, ids_.begin() + before);
  ids_.erase(std::unique(ids_.begin(), ids_.end()), ids_.end());
}

void VisibleTriangles::copy(std::span<const DrawOrder::Item> entries, int tile, Bins& bins) const {
  for (std::size_t i = 0; i < entries.size(); ++i) {
    check_interrupt(i);
    const BinEntry& entry = *entries[i].entry;
    const auto of_instance = std::ranges::equal_range(ids_, entry.instance, {}, &Id::instance);
    if (of_instance.empty()) continue;
    unsigned visible = 0;
    for (const int lane : SetBits(entry.lanes)) {
      const int triangle = entry.packet[field::triangle * entry.size + lane] & ~back_face_bit;
      if (std::ranges::binary_search(of_instance, triangle, {}, &Id::triangle)) visible |= 1u << lane;
    }
    if (visible != 0) bins.add_copy(tile, entry, visible);
  }
}

}  // namespace tessera
