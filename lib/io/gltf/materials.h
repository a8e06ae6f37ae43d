#pragma once

#include <tessera/scene.h>

#include <array>
#include <cstdint>
#include <map>
#include <memory>

#include "io/gltf/document.h"

#include "scene/source_image.h"

namespace tessera::gltf {

// A material in the scene, and the file's TEXCOORD sets that become a mesh's `uv0` and `uv1` for it.
struct LoadedMaterial {
  MaterialId id;
  std::array<std::uint64_t, 2> uv_sets{0, 1};
};

// Adds materials and their textures to a scene, each when it is first used.
class MaterialReader {
 public:
  explicit MaterialReader(Document& document) : document_(document), loader_(document.loader) {}

  // `reference` is an index into "materials", or absent for glTF's default material.
  const LoadedMaterial& get(const Value& reference);

 private:
  LoadedMaterial read(const Value& source);
  TextureId texture(const Value& reference);
  std::shared_ptr<const SourceImage> read_image(std::size_t index);

  Document& document_;
  Loader& loader_;
  std::map<std::size_t, LoadedMaterial> materials_;
  std::map<std::size_t, TextureId> textures_;
  std::map<std::size_t, std::shared_ptr<const SourceImage>> images_;
};

}  // namespace tessera::gltf
