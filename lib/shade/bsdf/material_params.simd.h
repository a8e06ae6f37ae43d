// The parameters of a material at a vector of samples, and their conversion to an energy-conserving G-buffer.
#pragma once

#include <limits>

#include "scene/snapshot.h"
#include "shade/bsdf/albedo_table.simd.h"
#include "shade/surface.simd.h"
#include "shade/texture/material_maps.simd.h"

TESSERA_SIMD_BEGIN

// Returns the lanes in which the vector's length is zero or not finite.
TESSERA_INLINE Mask is_degenerate(const Float3& v) {
  const Float length2 = dot(v, v);
  return ~((length2 > min_length2) & (length2 <= std::numeric_limits<float>::max()));
}

// The mesh's interpolated attributes at each sample, in world space.
struct MeshAttributes {
  // Returns the shading normal on the side that the ray comes from. `texel` is the normal map's value, if `map` has a
  // texture.
  [[nodiscard]] TESSERA_INLINE Float3 shading_normal(const DirectionMap& map, const Float3& texel, float scale) const {
    if (!map.is_usable()) return normal * side;
    const Float3 tangent_space = texel * 2.0f - splat(1.0f);
    const Float3 mapped = (tangent * tangent_space.x + bitangent * tangent_space.y) * scale + normal * tangent_space.z;
    return select(is_degenerate(mapped), normal, normalize(mapped)) * side;
  }

  Float depth;
  Float4 color;
  Float3 normal, tangent, bitangent;  // The tangent and bitangent are set only if the material needs them.
  UvSets uv_sets;
  Float side;  // It is -1 where a ray hits a back face, and otherwise 1.
};

struct MaterialParams {
  Float3 base_color, normal;
  Float metallic, roughness, transmission, thickness;
  Float3 metal_f0, dielectric_f0;  // The reflectances at normal incidence.
  Float dielectric_f90;
  Float layer_transmittance;  // The fraction of light that passes through the clearcoat and the sheen.
  Float translucency;         // The fraction of the diffuse light that is transmitted.
};

// The inputs of material evaluation, for the lanes of a vector that hit one instance.
struct ShadingPoint {
  const Effects& effects;
  const Draw& draw;
  const MeshAttributes& mesh;
  LaneSubset subset;
};

// Refraction takes this finite value for an IOR of 0, which stands for infinity.
constexpr float infinite_ior = 1e6f;

TESSERA_INLINE Int boundary_of(const ShadingPoint& point) {
  if (point.draw.material->material.thickness == 0) return thin_wall;
  return select(point.mesh.side < 0.0f, Int(inside_volume), Int(outside_volume));
}

// Stores the parameters of transmission. The base colour of a volume tints light only once, where the light enters.
TESSERA_INLINE void store_glass(const MaterialParams& params, Float transmittance, const ShadingPoint& point,
                                SurfaceInteractions& interactions) {
  const MaterialData& data = *point.draw.material;
  const auto [at, active] = point.subset;
  const Int side = boundary_of(point);
  store(active, select(side == inside_volume, splat(1.0f), params.base_color) * transmittance,
        interactions.transmission_color, at);
  store(active, side, &interactions.boundary[at]);
  if (!data.is_glass()) return;
  const Matrix<3>& m = point.draw.to_world;
  const Float scale = sqrt(mean(Float3{square(m[0][0]) + square(m[0][1]) + square(m[0][2]),
                                       square(m[1][0]) + square(m[1][1]) + square(m[1][2]),
                                       square(m[2][0]) + square(m[2][1]) + square(m[2][2])}));
  interactions.has_glass = true;
  store(active, Float(data.material.ior == 0 ? infinite_ior : data.material.ior), &interactions.ior[at]);
  store(active, broadcast(data.absorption), interactions.absorption, at);
  store(active, params.thickness * scale, &interactions.thickness[at]);
  const float dispersion = data.has_volume() ? data.material.dispersion : 0;
  interactions.has_dispersion |= dispersion > 0;
  store(active, Float(dispersion), &interactions.dispersion[at]);
  if (dispersion > 0) store(active, load(&interactions.ior[at]), &interactions.nominal_ior[at]);
}

// A single-scattering microfacet model loses energy. Returns Turquin's multiple-scattering compensation: the lobe is
// scaled by 1 + f0 times the result.
TESSERA_INLINE Float multiple_scattering(const Float2& albedo) { return 1.0f / (albedo.x + albedo.y) - 1.0f; }

// Stores the material in the G-buffer. `albedo` is the entry of `AlbedoTable::ggx` for its specular lobe.
TESSERA_INLINE void store_gbuffer(const MaterialParams& params, const Float2& albedo, const ShadingPoint& point,
                                  Wavefront& wavefront) {
  const Float compensation = point.draw.material->material.multiple_scattering ? multiple_scattering(albedo) : 0.0f;
  const Float3 metal_gain = splat(1.0f) + params.metal_f0 * compensation,
               dielectric_gain = splat(1.0f) + params.dielectric_f0 * compensation;
  const Float metal = params.metallic * params.layer_transmittance, dielectric = params.layer_transmittance - metal;
  const Float3 dielectric_f0 = params.dielectric_f0 * dielectric_gain,
               dielectric_f90 = dielectric_gain * params.dielectric_f90;
  const Float3 f0 = params.metal_f0 * metal_gain * metal + dielectric_f0 * dielectric;
  const Float3 f90 = metal_gain * metal + dielectric_f90 * dielectric;

  // The light that a dielectric's specular lobe does not reflect enters the material, to be diffused or transmitted.
  Float entering = dielectric * max(1.0f - max_component(dielectric_f0 * albedo.x + dielectric_f90 * albedo.y), 0.0f);
  // An IOR of 0 selects the specular-glossiness model, whose diffuse colour loses f0 at any roughness.
  if (point.draw.material->material.ior == 0) [[unlikely]]
    entering = min(entering, dielectric * (1.0f - max_component(params.dielectric_f0)));
  if (point.effects.glass) {
    store_glass(params, entering * params.transmission, point, wavefront.interactions);
    entering *= 1.0f - params.transmission;
  }
  if (point.draw.material->is_translucent()) [[unlikely]] {
    const auto [at, active] = point.subset;
    store(active, load(wavefront.layers.translucency, at) * entering, wavefront.layers.translucency, at);
    entering *= 1.0f - params.translucency;
  }
  Float3 diffuse = params.base_color * entering;
  // Renderers without multiple scattering weight the diffuse lobe by a Fresnel term that includes the metal's.
  if (!point.draw.material->material.multiple_scattering) [[unlikely]]
    diffuse = diffuse - diffuse * params.metal_f0 * metal;

  const auto write = [&, at = point.subset.at](auto where) TESSERA_LAMBDA {
    GBuffer& gbuffer = wavefront.gbuffer;
    store(where, diffuse, gbuffer.diffuse_albedo, at);
    store(where, params.normal, gbuffer.normal, at);
    store(where, params.roughness, &gbuffer.roughness[at]);
    store(where, f0, gbuffer.f0, at);
    store(where, f90, gbuffer.f90, at);
    store(where, f0 * albedo.x + f90 * albedo.y, gbuffer.specular_albedo, at);
  };
  all(point.subset.active) ? write(Everywhere{}) : write(point.subset.active);
}

// Applies the material's extensions to the core parameters in `params`, and then calls `store_gbuffer`.
void store_extended_gbuffer(MaterialParams params, const ShadingPoint& point, Wavefront& wavefront);

TESSERA_SIMD_END
