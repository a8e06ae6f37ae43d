#pragma once

#include <tessera/material.h>

#include "io/gltf/json.h"
#include "io/loader.h"

namespace tessera::gltf {

// Turns KHR_materials_pbrSpecularGlossiness into metallic and roughness. The material comes with the diffuse map as its
// base colour map, and the specular one as its metallic-roughness map.
void convert_specular_glossiness(const Value& extension, Material& material, Loader& loader);

}  // namespace tessera::gltf
