// Loads glTF meshes on demand.
#pragma once

#include <tessera/scene.h>

#include <map>
#include <optional>
#include <vector>

#include "io/gltf/document.h"
#include "io/gltf/materials.h"
#include "scene/deformer.h"

namespace tessera::gltf {

// Reads each glTF mesh on first use. Every primitive becomes a separate Tessera mesh.
class MeshReader {
 public:
  struct Primitive {
    std::shared_ptr<const MeshData> mesh;
    MaterialId material;
    std::shared_ptr<const Deformer> deformer;  // null without morph targets or joints
    bool has_deformed_copy = false;            // whether a node has deformed the mesh
    MeshId shared{};                           // the undeformed mesh, once it is added to the scene
  };

  explicit MeshReader(Document& document);

  // `reference` is an index into "meshes".
  std::vector<Primitive>& get(const Value& reference);

 private:
  std::optional<Primitive> read(const Value& source);
  [[nodiscard]] Value material_of(const Value& source) const;

  Document& document_;
  MaterialReader materials_;
  std::optional<std::size_t> variant_;
  std::map<std::size_t, std::vector<Primitive>> meshes_;
};

}  // namespace tessera::gltf
