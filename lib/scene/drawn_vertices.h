// The part of a mesh that can appear in a picture. Framing and the ground's height depend only on this part.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "scene/vertices.h"

namespace tessera {

// The vertices of the primitives that can be drawn. A primitive cannot be drawn if one of its positions is not finite,
// nor a triangle with two corners in one place, which is what a joint of scale 0 makes.
class DrawnVertices {
 public:
  // `indices` holds three for each primitive, as in `MeshData`.
  DrawnVertices(const Vertices& vertices, std::span<const std::uint32_t> indices, bool is_surface);

  [[nodiscard]] bool contains(std::size_t vertex) const { return mask_.empty() || mask_[vertex]; }
  [[nodiscard]] const Box& box() const { return box_; }

 private:
  std::vector<bool> mask_;  // Empty if every vertex is drawn.
  Box box_;
};

}  // namespace tessera
