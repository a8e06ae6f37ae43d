#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "io/gltf/json.h"

namespace draco {
class Mesh;
}

namespace tessera::gltf {

constexpr bool has_draco = TESSERA_DRACO;

// The decoded data of a primitive's KHR_draco_mesh_compression. Make one only if `has_draco`.
class DracoMesh {
 public:
  DracoMesh(const Value& extension, Bytes compressed);

  [[nodiscard]] std::size_t vertex_count() const { return vertex_count_; }
  [[nodiscard]] const std::vector<std::uint32_t>& indices() const { return indices_; }

  // As `Accessor::floats` gives them.
  [[nodiscard]] std::vector<float> attribute(const Value& id, bool normalized, int min_width, int width) const;

 private:
  std::shared_ptr<draco::Mesh> mesh_;
  std::size_t vertex_count_ = 0;
  std::vector<std::uint32_t> indices_;
};

}  // namespace tessera::gltf
