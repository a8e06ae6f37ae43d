#include "scene/texture_reduction.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "core/interrupt.h"
#include "scene/image_reducer.h"
#include "scene/scene_data.h"

namespace tessera {
namespace {

using SharedImage = std::shared_ptr<const SourceImage>;

// Gives out the textures of reduced images. The first that is made from a texture takes over its handle. Only a texture
// that is reduced in several ways gets further handles.
class ReducedTextures {
 public:
  ReducedTextures(const SceneData& original, Scene& scene) : original_(original), scene_(scene) {}

  TextureId get(TextureId id, const Reduction& reduction) {
    TextureData texture = original_.textures[id];
    texture.image = image_for(texture.image, reduction);
    const auto [known, is_new] = textures_.try_emplace({id, texture.image.get()}, id);
    if (!is_new) return known->second;
    auto& textures = detail::Access::edit(scene_).textures;
    if (!taken_.insert(id).second) return known->second = textures.add(texture);
    textures.edit(id) = texture;
    return id;
  }

 private:
  SharedImage image_for(const SharedImage& image, const Reduction& reduction) {
    if (image->is_damaged() || (reduction.halvings == 0 && !reduction.has_opacity)) return image;
    SharedImage& reduced = images_[{image.get(), reduction}];
    return reduced ? reduced : reduced = reduced_image(image, reduction);
  }

  const SceneData& original_;
  Scene& scene_;
  std::map<std::pair<const SourceImage*, Reduction>, SharedImage> images_;
  std::map<std::pair<TextureId, const SourceImage*>, TextureId> textures_;
  std::set<TextureId> taken_;
};

// Moves a material's alpha test into the reduction of its texture. The cutoff applies to alpha times its factor. The
// alpha of an image that is already reduced is the best measure of its coverage that is left.
void blend_by_coverage(Material& material, const SourceImage& image, Reduction& reduction) {
  constexpr float rounding = 1e-4f, never = 256;
  const float cutoff = material.alpha_cutoff == 0 ? 0 : 255 * material.alpha_cutoff / material.alpha;
  if (!image.is_reduced || cutoff == 0 || cutoff > 255)
    reduction.alpha_cutoff = static_cast<int>(std::ceil(std::min(cutoff - rounding, never)));
  material.alpha_mode = AlphaMode::blend;
  material.alpha = 1;
}

}  // namespace

void reduce_textures(Scene& scene, const DemandOf& demand_of) {
  const Scene before = scene;
  const SceneData& original = detail::Access::read(before);
  const auto image_of = [&](const Map& map) -> const SourceImage& { return *original.textures[map.texture].image; };

  std::map<const SourceImage*, int> halvings;
  for (const MaterialId id : before.materials()) {
    check_interrupt(id.number());
    for (const Map& map : maps_of(original.materials[id].material)) {
      if (!map.texture) continue;
      int& least = halvings.try_emplace(&image_of(map), Mipmap::max_levels - 1).first->second;
      least = std::min(least, demand_of(id, map, image_of(map)).halvings);
    }
  }

  ReducedTextures textures(original, scene);
  for (const MaterialId id : before.materials()) {
    check_interrupt(id.number());
    Material material = before.get(id);
    bool has_maps = false;
    for (const auto member : map_members) {
      Map& map = material.*member;
      if (!map.texture) continue;
      const SourceImage& image = image_of(map);
      Reduction reduction{halvings[&image], holds_srgb(member)};
      reduction.has_opacity =
          member == &Material::base_color_map && material.alpha_mode != AlphaMode::opaque && !image.is_opaque;
      if (reduction.has_opacity && material.alpha_mode == AlphaMode::mask && demand_of(id, map, image).is_minified)
        blend_by_coverage(material, image, reduction);
      map.texture = textures.get(map.texture, reduction);
      has_maps = true;
    }
    if (has_maps) scene.replace(id, material);
  }
}

void limit_texture_size(Scene& scene, int max_size) {
  reduce_textures(scene, [=](MaterialId /*material*/, const Map& /*map*/, const SourceImage& image) {
    TextureDemand demand;
    while (std::max(image.size.width, image.size.height) >> demand.halvings > max_size) ++demand.halvings;
    return demand;
  });
}

}  // namespace tessera
