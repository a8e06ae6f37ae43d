#pragma once

#include <tessera/scene.h>

#include <map>
#include <optional>
#include <vector>

#include "io/gltf/document.h"
#include "io/gltf/materials.h"
#include "io/warnings.h"

namespace tessera::gltf {

// Adds meshes to a scene, each when it is first used. Every primitive becomes a mesh of its own.
class MeshReader {
 public:
  struct Primitive {
    MeshId mesh;
    MaterialId material;
  };

  MeshReader(Document& document, Scene& scene, Warnings& warn)
      : document_(document), scene_(scene), warn_(warn), materials_(document, scene, warn) {}

  // `reference` is an index into "meshes".
  const std::vector<Primitive>& get(const Value& reference);

 private:
  std::optional<Primitive> read(const Value& source);

  Document& document_;
  Scene& scene_;
  Warnings& warn_;
  MaterialReader materials_;
  std::map<std::size_t, std::vector<Primitive>> meshes_;
};

}  // namespace tessera::gltf
