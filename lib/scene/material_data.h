#pragma once

#include <tessera/material.h>

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "core/plain.h"
#include "scene/picture.h"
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
  unused,
  count
};
}

// A `UvTransform` as two rows, applied to (u, v, 1).
using UvMatrix = std::array<Xyz, 2>;
std::optional<UvMatrix> matrix_of(const UvTransform& transform);  // nothing if it changes nothing

// One texture lookup, and the channel that each byte of its texel holds.
struct Layer {
  std::shared_ptr<const TextureStack> stack;
  int uv_set = 0;
  std::optional<UvMatrix> transform{};
  std::array<std::uint8_t, 8> channels{};
};

constexpr int map_count = 6;
std::array<Map, map_count> maps_of(const Material& material);

// A material as frames read it: its maps are packed into as few lookups as their sizes and samplers allow.
struct MaterialData {
  MaterialData() = default;
  MaterialData(Material from, const std::function<const TextureData&(TextureId)>& texture);

  // Builds the mipmaps, unless they are built.
  void prepare() const;

  [[nodiscard]] bool is_masked() const { return material.alpha_mode == AlphaMode::mask; }
  [[nodiscard]] bool is_glass() const { return material.transmission > 0 && !material.unlit; }
  [[nodiscard]] bool has_volume() const { return is_glass() && material.thickness > 0; }

  Material material;
  float dielectric_specular = 0.04f;  // the reflectance of what is not metal, seen head-on
  Xyz absorption{};                   // how many times the volume halves light in each scene unit
  std::optional<UvMatrix> normal_transform;
  std::vector<Layer> layers;           // no more than there are maps
  std::array<bool, 2> reads_uv_set{};  // in `layers`
  Layer alpha;  // apart, since only the test of visibility reads it; it has no stack unless needed
};

}  // namespace tessera
