#pragma once

#include <tessera/material.h>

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

// The values that a material's maps give.
namespace channel {
enum Id : std::uint8_t {
  base_color = 0,  // three
  normal = 3,      // three
  emissive = 6,    // three
  roughness = 9,
  metallic,
  occlusion,
  transmission,
  alpha,
  count
};
}

// Those of the maps that only an extended material has.
namespace extra {
enum Id : std::uint8_t {
  specular_color = 0,  // three
  coat_normal = 3,     // three
  sheen_color = 6,     // three
  anisotropy = 9,      // three
  specular = 12,
  coat,
  coat_roughness,
  sheen_roughness,
  iridescence,
  film_thickness,
  thickness,
  count
};
}

// A `UvTransform` as two rows, applied to (u, v, 1).
using UvMatrix = std::array<Xyz, 2>;
std::optional<UvMatrix> matrix_of(const UvTransform& transform);  // nothing if it changes nothing

// One texture lookup, and the channel that each byte of its texel holds: the `count` of them for one that is unused.
struct PackedTexture {
  std::shared_ptr<const TextureStack> stack;
  int uv_set = 0;
  std::optional<UvMatrix> transform{};
  std::array<std::uint8_t, 8> channels{};
};

constexpr int core_map_count = 6, map_count = 17;
std::array<Map, map_count> maps_of(const Material& material);

// A material as frames read it: its maps are packed into as few lookups as their sizes and samplers allow.
struct MaterialData {
  MaterialData() = default;
  MaterialData(Material from, const std::function<const TextureData&(TextureId)>& texture);

  // Each builds mipmaps, unless they are built: that of alpha, or all.
  void prepare_alpha() const;
  void prepare() const;

  [[nodiscard]] bool has_alpha() const { return material.alpha_mode != AlphaMode::opaque; }
  [[nodiscard]] bool is_blended() const { return material.alpha_mode == AlphaMode::blend; }
  [[nodiscard]] bool is_glass() const { return material.transmission > 0 && !material.unlit; }
  [[nodiscard]] bool has_volume() const { return is_glass() && material.thickness > 0; }

  Material material;
  float fresnel = 0.04f;                         // what its index of refraction reflects head-on
  Xyz dielectric_specular{0.04f, 0.04f, 0.04f};  // the same, after the specular factors
  Xyz absorption{};                              // how many times the volume halves light in each scene unit
  bool layered = false;                          // it has a coat, sheen or anisotropy
  bool extended = false;                         // that, iridescence, or any of the extra maps

  // The coordinates from which tangents follow, where it needs them and the mesh has none.
  bool needs_tangents = false;
  int tangent_uv_set = 0;
  std::optional<UvMatrix> tangent_transform;

  std::vector<PackedTexture> textures, extra_textures;  // no more than there are maps of each kind
  std::array<bool, 2> reads_uv_set{};
  PackedTexture alpha;  // apart, since tests of visibility read it alone; it has no stack unless needed
};

}  // namespace tessera
