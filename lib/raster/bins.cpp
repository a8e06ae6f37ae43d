#include "raster/bins.h"

#include <algorithm>
#include <bit>

#include "core/bits.h"
#include "core/plain.h"

namespace tessera {
namespace {

// Chunks double from the first size to the last, so that small scenes take little memory and large ones few pages.
constexpr int first_chunk_words = 1 << 14, chunk_doublings = 5;

std::uint32_t sort_key_of(const BinEntry& entry) {
  // Floats of one sign are ordered like their bits, and all reversed Z values of a frame have the same sign.
  const auto bits = std::bit_cast<std::uint32_t>(entry.nearest);
  const std::uint32_t depth_key = (entry.nearest > 0 ? ~bits : bits) & 0x7fffffff;
  return ((entry.traits & trait::alpha) != 0 ? 0x80000000 : 0) | depth_key;
}

}  // namespace

void Bins::reset(int tiles_across, int tiles_down) {
  tiles_across_ = tiles_across;
  heads_.assign(static_cast<std::size_t>(tiles_across) * tiles_down, -1);
  entries_.clear();
  chunks_used_ = chunk_words_ = 0;
  free_words_ = 0;
}

void Bins::next_chunk() {
  if (chunks_used_ == chunks_.size()) {
    chunks_.emplace_back(std::size_t{first_chunk_words} << std::min<std::size_t>(chunks_used_, chunk_doublings));
  }
  Buffer<int>& chunk = chunks_[chunks_used_++];
  chunk_words_ += chunk.size();
  free_ = chunk.data();
  free_words_ = static_cast<int>(chunk.size()) - max_lanes;
}

void Bins::add_copy(int tile, const BinEntry& entry, unsigned lanes) {
  const int size = std::popcount(lanes),
            fields = (entry.traits & trait::points) != 0 ? field::point_count : field::count;
  int* word = allocate(fields * size);
  add(tile % tiles_across_, tile / tiles_across_,
      {word, entry.nearest, entry.instance, static_cast<std::uint16_t>((1u << size) - 1),
       static_cast<std::uint8_t>(size), entry.traits});
  for (int row = 0; row < fields; ++row) {
    for (const int lane : SetBits(lanes)) *word++ = entry.packet[row * entry.size + lane];
  }
}

void Bins::assign(const Bins& other) {
  const auto tiles = static_cast<int>(other.heads_.size());
  reset(other.tiles_across_, tiles / other.tiles_across_);
  for (int tile = 0; tile < tiles; ++tile) {
    for (int at = other.heads_[tile]; at >= 0; at = other.entries_[at].next)
      add_copy(tile, other.entries_[at], other.entries_[at].lanes);
  }
}

std::span<const DrawOrder::Item> DrawOrder::sort(std::span<const Bins* const> all_bins, int tile) {
  items_.clear();
  for (const Bins* bins : all_bins) {
    for (int at = bins->heads_[tile]; at >= 0; at = bins->entries_[at].next) {
      items_.push_back({sort_key_of(bins->entries_[at]), &bins->entries_[at]});
    }
  }
  std::ranges::sort(items_, {}, &Item::sort_key);
  return items_;
}

}  // namespace tessera
