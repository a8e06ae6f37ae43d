#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "cull/boxes.h"
#include "cull/hiz_buffer.h"

namespace tessera {

// A node of the instance BVH, or one meshlet of an instance.
struct BvhItem {
  static constexpr int meshlet_level = -1;
  friend auto operator<=>(const BvhItem&, const BvhItem&) = default;

  int level;
  int index;  // The node's index in its level. For a meshlet, the index of its instance in the `DrawTable`.
  int meshlet = 0;
};

// An item that is predicted to be occluded, and its screen-space bounds. An instance that was tested as sub-boxes has
// one occludee for each sub-box in view.
struct Occludee {
  BvhItem item;
  ScreenBox box;
};

// The occludees of phase one, binned by tile. A tile in which all occludees are really occluded is final, and is shaded
// at once, while it is still in the cache. Only the other tiles wait for phase two.
class Occludees {
 public:
  // Returns the memory that `assign` takes for some occludees.
  static std::size_t bytes_for(std::span<const Occludee> occludees);

  void assign(std::vector<Occludee> occludees, Size frame);

  // Returns true if any occludee may be visible in the tile, and marks those that may be. `hiz` must already have the
  // tile's depth. Different tiles can be tested concurrently.
  bool any_visible_in(Point tile, const HiZBuffer& hiz);

  // Returns the marked items, sorted and without duplicates. Call it after all tiles have been tested.
  [[nodiscard]] std::vector<BvhItem> visible_items() const;

 private:
  std::vector<Occludee> occludees_;
  std::vector<std::uint8_t> visible_;
  std::vector<std::vector<int>> by_tile_;
  Size frame_;
};

// What each tile gives back to the culler once it has been rasterized.
struct OcclusionFeedback {
  enum Kind {
    none,
    hiz,                // The tile writes its part of the Hi-Z buffer.
    hiz_and_occludees,  // The tile also tests the occludees against that part.
  };

  Kind kind;
  HiZBuffer& hiz_buffer;
  Occludees& occludees;
};

}  // namespace tessera
