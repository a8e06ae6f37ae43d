#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "io/gltf/document.h"

namespace tessera::gltf {

class DracoMesh;

// The arrays of one primitive of triangles, whether they lie in accessors or are compressed with Draco.
// Vertices that no triangle uses may be left out, alike in all arrays.
class PrimitiveArrays {
 public:
  enum Topology : std::uint64_t { triangle_list = 4, triangle_strip = 5, triangle_fan = 6 };

  PrimitiveArrays(Document& document, const Value& primitive, std::uint64_t topology);
  ~PrimitiveArrays();

  // Three for each triangle.
  [[nodiscard]] const std::vector<std::uint32_t>& indices() const { return indices_; }

  // Empty if there is no such attribute. The widths are as for an `Accessor`.
  [[nodiscard]] std::vector<float> attribute(const std::string& name, int least_width, int width) const;

  // The same for an index into "accessors", such as a morph target has.
  [[nodiscard]] std::vector<float> accessor(const Value& reference, int least_width, int width) const;

 private:
  Document& document_;
  Value primitive_;
  std::unique_ptr<DracoMesh> draco_;
  std::size_t count_ = 0;
  std::vector<std::uint32_t> indices_, chosen_;
};

}  // namespace tessera::gltf
