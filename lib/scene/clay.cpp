// `Scene::make_clay`: replaces all materials by one matte material.
#include <tessera/scene.h>

#include <algorithm>
#include <map>

#include "core/check.h"
#include "scene/scene_data.h"

namespace tessera {
namespace {

// The colour is light enough to show occlusion, and dark enough to stand out from white.
Material clay_material() {
  return {.base_color = {0.62f, 0.56f, 0.5f}, .roughness = 0.65f, .uses_vertex_colors = false};
}

// Returns a white texture with the alpha of another.
TextureData opacity_of(const TextureData& texture) {
  const Size size = texture.image->size;
  const auto whiten = [size](std::span<const SourceImage::Texels> inputs) {
    const auto white = std::make_shared<Image<Rgba8>>(size);
    std::transform(inputs[0].get(), inputs[0].get() + white->pixels().size(), white->pixels().begin(), [](Rgba8 texel) {
      return Rgba8{255, 255, 255, texel.a};
    });
    return SourceImage::Texels(white, white->pixels().data());
  };
  return {std::make_shared<const SourceImage>(size, SourceImage::Inputs{texture.image}, whiten), texture.sampler};
}

void replace_materials(Scene& scene) {
  std::map<TextureId, TextureId> opacities;
  for (const MaterialId id : scene.materials()) {
    const MaterialData old = detail::Access::read(scene).materials[id];
    Material clay = clay_material();
    clay.name = old.material.name;
    clay.double_sided = old.material.double_sided;
    clay.alpha = old.material.alpha;
    clay.alpha_mode = old.material.alpha_mode;
    clay.alpha_cutoff = old.material.alpha_cutoff;
    if (old.alpha.stack) {
      clay.base_color_map = old.material.base_color_map;
      TextureId& opacity = opacities[clay.base_color_map.texture];
      auto& textures = detail::Access::edit(scene).textures;
      if (!opacity) opacity = textures.add(opacity_of(textures[clay.base_color_map.texture]));
      clay.base_color_map.texture = opacity;
    }
    scene.replace(id, clay);
  }
}

void replace_default_material(Scene& scene) {
  MaterialId clay;
  for (const InstanceId id : scene.instances()) {
    Instance instance = scene.get(id);
    if (instance.material) continue;
    if (!clay) clay = scene.add(clay_material());
    instance.material = clay;
    scene.replace(id, instance);
  }
}

}  // namespace

void Scene::make_clay() {
  translate_bad_alloc([&] {
    Scene clay = *this;
    replace_materials(clay);
    replace_default_material(clay);
    *this = std::move(clay);
  });
}

}  // namespace tessera
