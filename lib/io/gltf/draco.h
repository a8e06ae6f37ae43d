// Support for KHR_draco_mesh_compression.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "io/gltf/json.h"
#include "io/loader.h"

namespace draco {
class Mesh;
}

namespace tessera::gltf {

constexpr bool has_draco = TESSERA_DRACO;

// The decoded data of a Draco-compressed primitive. Construct one only if `has_draco` is true.
class DracoMesh {
 public:
  // The triangles and vertices count against the limits of `loader`, as far as possible before they are decoded.
  DracoMesh(const Value& extension, Bytes compressed, Loader& loader);

  [[nodiscard]] std::size_t vertex_count() const { return vertex_count_; }
  [[nodiscard]] const std::vector<std::uint32_t>& indices() const { return indices_; }

  // Returns an attribute's values in the layout of `Accessor::floats`.
  [[nodiscard]] std::vector<float> attribute(const Value& id, bool normalized, int min_width, int width) const;

 private:
  std::shared_ptr<draco::Mesh> mesh_;
  std::size_t vertex_count_ = 0;
  std::vector<std::uint32_t> indices_;
};

}  // namespace tessera::gltf
