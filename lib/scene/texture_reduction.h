// Replaces a scene's textures by smaller ones. No image is decoded until a frame needs it.
#pragma once

#include <tessera/scene.h>

#include <functional>

#include "scene/material_data.h"

namespace tessera {

// What the pictures need of the texture in one of a material's maps.
struct TextureDemand {
  int halvings = 0;  // The finest mip level that is needed.
  // An alpha test on the mip levels of this map would lose its thin parts, or thicken them.
  bool is_minified = false;
};

using DemandOf = std::function<TextureDemand(MaterialId, const Map&, const SourceImage&)>;

// Reduces each image to the largest size that one of its maps demands. A minified alpha mask is replaced by its
// coverage, and its material is blended from then on.
void reduce_textures(Scene& scene, const DemandOf& demand_of);

// Halves each image until none of its sides is longer than `max_size`.
void limit_texture_size(Scene& scene, int max_size);

}  // namespace tessera
