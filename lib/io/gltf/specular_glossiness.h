// Support for KHR_materials_pbrSpecularGlossiness.
#pragma once

#include <tessera/material.h>

#include <map>
#include <memory>
#include <utility>

#include "io/gltf/json.h"
#include "io/loader.h"

namespace tessera::gltf {

// Expresses specular-glossiness materials as dielectrics with an IOR of 0, whose f0 is their specular colour.
class SpecularGlossinessConverter {
 public:
  explicit SpecularGlossinessConverter(Loader& loader) : loader_(loader) {}

  // On entry, `material.base_color_map` holds the diffuse map, and `material.metallic_roughness_map` holds the
  // specular-glossiness map.
  void convert(const Value& extension, Material& material);

 private:
  TextureId roughness_texture(TextureId specular_glossiness, float glossiness);

  Loader& loader_;
  std::map<std::pair<const SourceImage*, float>, std::shared_ptr<const SourceImage>> roughness_images_;
};

}  // namespace tessera::gltf
