// Reading all the maps of a material.
#pragma once

#include <array>

#include "scene/material_data.h"
#include "shade/sampling.simd.h"

TESSERA_SIMD_BEGIN

TESSERA_INLINE Float3 broadcast(const Color& color) { return {color.r, color.g, color.b}; }

TESSERA_INLINE TexCoords transformed(const TexCoords& at, const std::optional<UvMatrix>& matrix) {
  if (!matrix) return at;
  const auto& [u, v] = *matrix;
  return {at.u * u[0] + at.v * u[1] + u[2],  at.u * v[0] + at.v * v[1] + v[2],  at.du_dx * u[0] + at.dv_dx * u[1],
          at.du_dx * v[0] + at.dv_dx * v[1], at.du_dy * u[0] + at.dv_dy * u[1], at.du_dy * v[0] + at.dv_dy * v[1]};
}

// What the maps give, with 1 for those that the material lacks.
struct MapValues {
  TESSERA_INLINE Float operator[](channel::Id id) const { return values[id]; }
  [[nodiscard]] TESSERA_INLINE Float3 triple(channel::Id first) const {
    return {values[first], values[first + 1], values[first + 2]};
  }

  std::array<Float, channel::count> values;
};

// It comes in two steps, as a single `Lookup` does.
class MapLookups {
 public:
  TESSERA_INLINE void request(const MaterialData& data, const std::array<TexCoords, 2>& uv_sets, Mask active) {
    for (Lookup* lookup = lookups_.data(); const Layer& layer : data.layers) {
      if (layer.stack->mipmap().format().words == 1) {
        request<1>(layer, uv_sets[layer.uv_set], active, *lookup++);
      } else {
        request<2>(layer, uv_sets[layer.uv_set], active, *lookup++);
      }
    }
  }

  [[nodiscard]] TESSERA_INLINE MapValues receive(const MaterialData& data) const {
    MapValues maps;
    for (Float& value : maps.values) value = 1.0f;
    for (const Lookup* lookup = lookups_.data(); const Layer& layer : data.layers) {
      if (layer.stack->mipmap().format().words == 1) {
        receive<1>(layer, *lookup++, maps);
      } else {
        receive<2>(layer, *lookup++, maps);
      }
    }
    return maps;
  }

 private:
  template <int Words>
  TESSERA_INLINE static void request(const Layer& layer, const TexCoords& at, Mask active, Lookup& lookup) {
    lookup.locate<Words>(*layer.stack, transformed(at, layer.transform), active);
    lookup.prefetch<Words>(*layer.stack);
  }

  template <int Words>
  TESSERA_INLINE static void receive(const Layer& layer, const Lookup& lookup, MapValues& maps) {
    const auto texel = lookup.filter<Words>(*layer.stack);
    for (int i = 0; i < 4 * Words; ++i) maps.values[layer.channels[i]] = texel[i];
  }

  std::array<Lookup, map_count> lookups_;
};

TESSERA_SIMD_END
