// The index and vertex arrays of a glTF primitive.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include <tessera/mesh.h>

#include "io/gltf/document.h"

namespace tessera::gltf {

class DracoMesh;

// The arrays of one primitive, from accessors or from Draco data. Unreferenced vertices may be dropped, consistently
// across all attributes.
class PrimitiveArrays {
 public:
  PrimitiveArrays(Document& document, const Value& primitive);
  ~PrimitiveArrays();

  [[nodiscard]] Topology topology() const { return topology_; }
  // A list of points, lines or triangles, as in `Mesh::indices`.
  [[nodiscard]] const std::vector<std::uint32_t>& indices() const { return indices_; }

  // Returns an attribute's values, or an empty vector if the attribute is absent. The widths are as for `Accessor`.
  [[nodiscard]] std::vector<float> attribute(const std::string& name, int min_width, int width) const;

  // Like `attribute`, for the displacements of one of the primitive's morph targets. Missing components are 0.
  [[nodiscard]] std::vector<float> displacements(const Value& target, const std::string& name, int min_width,
                                                 int width) const;

  // Replaces the indices, and appends a copy of each vertex in `copied` to every array that is read afterwards.
  void split_vertices(std::vector<std::uint32_t> indices, std::vector<std::uint32_t> copied);

  // Appends those copies to an array that was read before.
  void append_copies(std::vector<float>& values, int width) const;

 private:
  [[nodiscard]] std::vector<float> accessor(const Value& reference, int min_width, int width, float padding) const;

  Document& document_;
  Value primitive_;
  std::unique_ptr<DracoMesh> draco_;
  Topology topology_ = Topology::triangles;
  std::size_t count_ = 0;
  std::vector<std::uint32_t> indices_, used_vertices_, copied_vertices_;
};

}  // namespace tessera::gltf
