// Finds back-to-back polygons: those that have the same corners in opposite orders, as exporters write the two sides of
// a face. Both must be cut along the same diagonals, since the two sides of a non-planar face would otherwise
// intersect.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "io/polygons.h"

namespace tessera {

class BackToBackFaces {
 public:
  // A way to walk around a polygon.
  struct Order {
    std::size_t start = 0;
    bool reversed = false;
  };

  BackToBackFaces() = default;

  // Searches all polygons of more than three corners. Corners are compared by their coordinates, not their indices.
  BackToBackFaces(std::span<const Polygons> lists, const VertexArrays& arrays);

  // Returns the order in which `polygon` repeats the corners of the first polygon that it coincides with. For a polygon
  // without a reverse side, that is its own order.
  [[nodiscard]] Order order_of(std::span<const Corner> polygon, const VertexArrays& arrays) const;

 private:
  struct FirstSide {
    std::uint64_t key, fingerprint;
    int position;  // the index of its first corner's position
  };

  std::vector<FirstSide> first_sides_;  // sorted by key
};

}  // namespace tessera
