// Loads glTF materials on demand.
#pragma once

#include <tessera/scene.h>

#include <array>
#include <cstdint>
#include <map>
#include <memory>

#include "io/gltf/document.h"
#include "io/gltf/specular_glossiness.h"
#include "scene/source_image.h"

namespace tessera::gltf {

// A loaded material, and the TEXCOORD sets that become `uv0` and `uv1` in the meshes that use the material.
struct LoadedMaterial {
  MaterialId id;
  std::array<std::uint64_t, 2> uv_sets{0, 1};
};

// Adds materials and their textures to the scene on first use.
class MaterialReader {
 public:
  explicit MaterialReader(Document& document)
      : document_(document), loader_(document.loader), specular_glossiness_(document.loader) {}

  // `reference` is an index into "materials", or absent for glTF's default material.
  const LoadedMaterial& get(const Value& reference);

 private:
  LoadedMaterial read(const Value& source);
  TextureId texture(const Value& reference);
  std::shared_ptr<const SourceImage> read_image(std::size_t index);

  Document& document_;
  Loader& loader_;
  SpecularGlossinessConverter specular_glossiness_;
  std::map<std::size_t, LoadedMaterial> materials_;
  std::map<std::size_t, TextureId> textures_;
  std::map<std::size_t, std::shared_ptr<const SourceImage>> images_;
};

}  // namespace tessera::gltf
