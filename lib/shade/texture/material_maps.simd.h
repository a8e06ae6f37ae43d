// Samples all the texture maps of a material.
#pragma once

#include <array>
#include <span>

#include "scene/material_data.h"
#include "shade/texture/filtering.simd.h"

TESSERA_SIMD_BEGIN

TESSERA_INLINE Float3 broadcast(const Color& color) { return {color.r, color.g, color.b}; }

TESSERA_INLINE TexCoords transformed(const TexCoords& at, const std::optional<UvMatrix>& matrix) {
  if (!matrix) return at;
  const auto& [u, v] = *matrix;
  return {at.u * u[0] + at.v * u[1] + u[2],  at.u * v[0] + at.v * v[1] + v[2],  at.du_dx * u[0] + at.dv_dx * u[1],
          at.du_dx * v[0] + at.dv_dx * v[1], at.du_dy * u[0] + at.dv_dy * u[1], at.du_dy * v[0] + at.dv_dy * v[1]};
}

using UvSets = std::array<TexCoords, 2>;

// The sampled values of a material's maps. A missing map has the value 1. `Id` is `channel::Id` or `extra::Id`.
template <class Id>
struct MapValues {
  TESSERA_INLINE MapValues() {
    for (Float& value : values) value = 1.0f;
  }

  TESSERA_INLINE Float operator[](Id id) const { return values[id]; }
  [[nodiscard]] TESSERA_INLINE Float3 triple(Id first) const {
    return {values[first], values[first + 1], values[first + 2]};
  }

  std::array<Float, Id::count + 1> values;  // The last element receives the unused bytes of texels.
};

TESSERA_INLINE Float3 base_color_of(const Material& material, const Float4& vertex_color,
                                    const MapValues<channel::Id>& maps) {
  const Float3 tint = material.uses_vertex_colors ? xyz(vertex_color) : splat(1.0f);
  return broadcast(material.base_color) * tint * maps.triple(channel::base_color);
}

// Samples the textures in one step, into their channels of `values`. Each texture takes up to `anisotropy` taps.
void sample_textures(std::span<const PackedTexture> textures, const UvSets& uv_sets, int anisotropy, Mask active,
                     Float* values);

// Returns the alpha factor of a masked or blended material, times its map's alpha.
Float read_alpha(const MaterialData& data, const TexCoords& at, int anisotropy, Mask active);

// The fast path for the core maps, without anisotropic filtering. `request` prefetches the texels, and `receive`
// filters them later.
class MapLookups {
 public:
  TESSERA_INLINE void request(const MaterialData& data, const UvSets& uv_sets, Mask active, float lod_bias) {
    for (TextureLookup* lookup = lookups_.data(); const PackedTexture& texture : data.textures) {
      if (texture.stack->mipmap().format().words == 1) {
        request<1>(texture, uv_sets[texture.uv_set], active, lod_bias, *lookup++);
      } else {
        request<2>(texture, uv_sets[texture.uv_set], active, lod_bias, *lookup++);
      }
    }
  }

  TESSERA_INLINE void receive(const MaterialData& data, MapValues<channel::Id>& maps) const {
    for (const TextureLookup* lookup = lookups_.data(); const PackedTexture& texture : data.textures) {
      if (texture.stack->mipmap().format().words == 1) {
        receive<1>(texture, *lookup++, maps);
      } else {
        receive<2>(texture, *lookup++, maps);
      }
    }
  }

 private:
  template <int Words>
  TESSERA_INLINE static void request(const PackedTexture& texture, const TexCoords& at, Mask active, float lod_bias,
                                     TextureLookup& lookup) {
    lookup.locate<Words>(*texture.stack, transformed(at, texture.transform), active, lod_bias);
    lookup.prefetch<Words>(*texture.stack);
  }

  template <int Words>
  TESSERA_INLINE static void receive(const PackedTexture& texture, const TextureLookup& lookup,
                                     MapValues<channel::Id>& maps) {
    const auto texel = lookup.filter<Words>(*texture.stack);
    for (int i = 0; i < 4 * Words; ++i) maps.values[texture.channels[i]] = texel[i];
  }

  std::array<TextureLookup, core_map_count> lookups_;
};

TESSERA_SIMD_END
