#pragma once

#include <tessera/material.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "core/plain.h"
#include "scene/source_image.h"
#include "scene/texture_stack.h"

namespace tessera {

// The channels of a material's core texture maps.
namespace channel {
enum Id : std::uint8_t {
  base_color = 0,  // RGB
  normal = 3,      // XYZ
  emissive = 6,    // RGB
  roughness = 9,
  metallic,
  occlusion,
  transmission,
  alpha,
  count
};
}

// The channels of the texture maps that only an extended material has.
namespace extra {
enum Id : std::uint8_t {
  specular_color = 0,       // RGB
  coat_normal = 3,          // XYZ
  sheen_color = 6,          // RGB
  anisotropy = 9,           // direction (two channels) and strength
  translucency_color = 12,  // RGB
  specular = 15,
  coat,
  coat_roughness,
  sheen_roughness,
  iridescence,
  film_thickness,
  thickness,
  translucency,
  count
};
}

// A `UvTransform` as two rows, applied to (u, v, 1).
using UvMatrix = std::array<Xyz, 2>;
std::optional<UvMatrix> matrix_of(const UvTransform& transform);  // Returns nothing for the identity.

// One lookup in a channel-packed texture. `channels` gives the channel in each byte of a texel. An unused byte has
// `channel::count` or `extra::count`.
struct PackedTexture {
  std::shared_ptr<const TextureStack> stack;
  int uv_set = 0;
  std::optional<UvMatrix> transform{};
  std::array<std::uint8_t, 8> channels{};
};

// A map of directions. No texel is neutral in it, so shading must ask whether the map is there.
struct DirectionMap {
  [[nodiscard]] bool is_usable() const { return image != nullptr && !image->is_damaged(); }

  const SourceImage* image = nullptr;
};

constexpr int core_map_count = 6, map_count = 19;
constexpr std::array<Map Material::*, map_count> map_members{&Material::base_color_map,
                                                             &Material::metallic_roughness_map,
                                                             &Material::normal_map,
                                                             &Material::occlusion_map,
                                                             &Material::emissive_map,
                                                             &Material::transmission_map,
                                                             &Material::thickness_map,
                                                             &Material::specular_map,
                                                             &Material::specular_color_map,
                                                             &Material::clearcoat_map,
                                                             &Material::clearcoat_roughness_map,
                                                             &Material::clearcoat_normal_map,
                                                             &Material::sheen_color_map,
                                                             &Material::sheen_roughness_map,
                                                             &Material::anisotropy_map,
                                                             &Material::iridescence_map,
                                                             &Material::iridescence_thickness_map,
                                                             &Material::diffuse_transmission_map,
                                                             &Material::diffuse_transmission_color_map};
std::array<Map, map_count> maps_of(const Material& material);

constexpr bool holds_srgb(Map Material::*member) {
  return member == &Material::base_color_map || member == &Material::emissive_map ||
         member == &Material::specular_color_map || member == &Material::sheen_color_map ||
         member == &Material::diffuse_transmission_color_map;
}

// A material in the form that rendering reads. Its maps are channel-packed into as few lookups as their sizes and
// samplers allow.
struct MaterialData {
  MaterialData() = default;
  MaterialData(Material from, const std::function<const TextureData&(TextureId)>& texture);

  [[nodiscard]] bool has_alpha() const { return material.alpha_mode != AlphaMode::opaque; }
  [[nodiscard]] bool is_blended() const { return material.alpha_mode == AlphaMode::blend; }
  [[nodiscard]] bool is_glass() const { return material.transmission > 0 && !material.unlit; }
  [[nodiscard]] bool is_translucent() const { return material.diffuse_transmission > 0 && !material.unlit; }
  // Returns the radiance that all of the surface emits in every channel, or 0 if that depends on a texture.
  [[nodiscard]] float uniform_emission() const {
    const auto [r, g, b] = material.emissive;
    return material.emissive_map.texture || material.unlit ? 0 : std::min({r, g, b});
  }
  [[nodiscard]] bool filters_shadow_rays() const { return has_alpha() || is_glass() || uniform_emission() > 0; }
  [[nodiscard]] bool has_volume() const { return is_glass() && material.thickness > 0; }

  Material material;
  float ior_f0 = 0.04f;                    // The reflectance at normal incidence that follows from the IOR.
  Xyz dielectric_f0{0.04f, 0.04f, 0.04f};  // `ior_f0` times the specular factor and colour.
  Xyz absorption{};                        // The absorption coefficient per scene unit, for base 2.
  bool layered = false;                    // True with clearcoat, sheen, anisotropy or diffuse transmission.
  bool extended = false;                   // True if `layered`, or with iridescence or an extra map.

  // The texture coordinates from which tangents are derived, if the material needs tangents and the mesh has none.
  bool needs_tangents = false;
  int tangent_uv_set = 0;
  std::optional<UvMatrix> tangent_transform;

  std::vector<PackedTexture> textures, extra_textures;  // Each has at most one entry for each map of its kind.
  std::array<bool, 2> reads_uv_set{};
  DirectionMap normals, coat_normals, anisotropy_directions;
  // Alpha has its own texture, because the alpha test reads nothing else. Its `stack` is null if it is not needed.
  PackedTexture alpha;
};

}  // namespace tessera
