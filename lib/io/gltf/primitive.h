#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include <tessera/mesh.h>

#include "io/gltf/document.h"

namespace tessera::gltf {

class DracoMesh;

// The arrays of one primitive, whether they lie in accessors or are compressed with Draco.
// Vertices that no index names may be left out, alike in all arrays.
class PrimitiveArrays {
 public:
  PrimitiveArrays(Document& document, const Value& primitive);
  ~PrimitiveArrays();

  [[nodiscard]] Topology topology() const { return topology_; }
  // As in `Mesh`.
  [[nodiscard]] const std::vector<std::uint32_t>& indices() const { return indices_; }

  // Empty if there is no such attribute. The widths are as for an `Accessor`.
  [[nodiscard]] std::vector<float> attribute(const std::string& name, int min_width, int width) const;

  // The same for an index into "accessors", such as a morph target has.
  [[nodiscard]] std::vector<float> accessor(const Value& reference, int min_width, int width) const;

 private:
  Document& document_;
  Value primitive_;
  std::unique_ptr<DracoMesh> draco_;
  Topology topology_ = Topology::triangles;
  std::size_t count_ = 0;
  std::vector<std::uint32_t> indices_, used_vertices_;
};

}  // namespace tessera::gltf
