#pragma once

#include <cstdint>
#include <vector>

#include "cull/boxes.h"
#include "cull/hiz_buffer.h"

namespace tessera {

// A node of the instance tree, or one cluster of an instance.
struct BvhItem {
  static constexpr int meshlet_level = -1;
  friend auto operator<=>(const BvhItem&, const BvhItem&) = default;

  int level;
  int index;  // for a cluster, its instance's in the `DrawTable`
  int meshlet = 0;
};

// A part that is predicted to be hidden, and one of the boxes that together hold it.
struct Occludee {
  BvhItem item;
  ScreenBox box;
};

// Checks predictions tile by tile. A tile in which no suspect shows is final, and is shaded at once, while it is still
// in the cache. Only the others wait for what was wrongly left out.
class Occludees {
 public:
  void assign(std::vector<Occludee> occludees, Size frame);

  // Whether any may show in a tile, whose patches `hiz` now has. Different tiles can be asked at the same time.
  bool show_in(Point tile, const HiZBuffer& hiz);

  // After all tiles: each part once, and in order.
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
