#pragma once

#include <span>
#include <vector>

#include "core/tile.h"
#include "raster/bins.h"

namespace tessera {

// The set of triangles that show at some sample of a tile. When the bins are full, the tile keeps only these: a
// triangle that is hidden by a part of the scene is also hidden by the whole.
class VisibleTriangles {
 public:
  // Adds the triangles in a visibility buffer that has `samples` samples for each pixel.
  void add(const VisibilityBuffer& buffer, int samples);

  // Copies the triangles of `entries` that are in the set to the tile's bin in `bins`.
  void copy(std::span<const DrawOrder::Item> entries, int tile, Bins& bins) const;

 private:
  struct Id {
    friend auto operator<=>(const Id&, const Id&) = default;

    int instance, triangle;
  };

  std::vector<Id> ids_;
};

}  // namespace tessera
