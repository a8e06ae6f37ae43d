// Support for KHR_materials_pbrSpecularGlossiness.
#pragma once

#include <tessera/material.h>

#include "io/gltf/json.h"
#include "io/loader.h"

namespace tessera::gltf {

// Converts a specular-glossiness material to metallic-roughness. On entry, `material.base_color_map` holds the diffuse
// map, and `material.metallic_roughness_map` holds the specular-glossiness map.
void convert_specular_glossiness(const Value& extension, Material& material, Loader& loader);

}  // namespace tessera::gltf
