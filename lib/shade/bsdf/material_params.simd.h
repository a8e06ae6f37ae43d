// A material at some samples, and how that becomes a G-buffer which conserves energy.
#pragma once

#include <limits>

#include "scene/snapshot.h"
#include "shade/bsdf/albedo_table.simd.h"
#include "shade/surface.simd.h"
#include "shade/texture/material_maps.simd.h"

TESSERA_SIMD_BEGIN

// Vectors whose length is zero or not finite.
TESSERA_INLINE Mask lack_direction(const Float3& v) {
  const Float length2 = dot(v, v);
  return ~((length2 > min_length2) & (length2 <= std::numeric_limits<float>::max()));
}

// What the mesh gives at each sample, in the world.
struct MeshValues {
  // On the side that the ray comes from. `texel` is a normal map's, if there is one.
  [[nodiscard]] TESSERA_INLINE Float3 shading_normal(const Map& map, const Float3& texel, float scale) const {
    if (!map.texture) return normal * side;
    const Float3 tilt = texel * 2.0f - splat(1.0f);
    const Float3 bent = (tangent * tilt.x + bitangent * tilt.y) * scale + normal * tilt.z;
    return select(lack_direction(bent), normal, normalize(bent)) * side;
  }

  Float depth;
  Float4 color;
  Float3 normal, tangent, bitangent;  // the last two only if the material needs them
  UvSets uv_sets;
  Float side;  // -1 where a ray meets a back face, and else 1
};

struct MaterialParams {
  Float3 base, normal;
  Float metallic, roughness, transmission, thickness;
  Float3 metal, dielectric;  // what each reflects head-on
  Float dielectric_grazing;
  Float uncovered;  // the share of light that passes the layers above
};

// Some lanes that show one instance.
struct Site {
  const Effects& effects;
  const Draw& draw;
  const MeshValues& mesh;
  Lanes place;
};

// A volume tints light once, where it enters.
TESSERA_INLINE void store_glass(const MaterialParams& params, Float clear, const Site& site,
                                SurfaceInteractions& interactions) {
  const MaterialData& data = *site.draw.material;
  const auto [at, active] = site.place;
  const Int side =
      data.has_volume() ? select(site.mesh.side < 0.0f, Int(inside_volume), Int(outside_volume)) : Int(thin_wall);
  store(active, select(side == inside_volume, splat(1.0f), params.base) * clear, interactions.transmitted, at);
  store(active, side, &interactions.side[at]);
  if (!data.is_glass()) return;
  const Matrix<3>& m = site.draw.to_world;
  const Float scale = sqrt(mean(Float3{square(m[0][0]) + square(m[0][1]) + square(m[0][2]),
                                       square(m[1][0]) + square(m[1][1]) + square(m[1][2]),
                                       square(m[2][0]) + square(m[2][1]) + square(m[2][2])}));
  interactions.has_glass = true;
  store(active, Float(data.material.ior), &interactions.ior[at]);
  store(active, broadcast(data.absorption), interactions.absorption, at);
  store(active, params.thickness * scale, &interactions.thickness[at]);
}

// One bounce between facets loses light. After Turquin, the lobe is raised by what more bounces would bring.
TESSERA_INLINE Float multiple_scattering(const Float2& albedo) { return 1.0f / (albedo.x + albedo.y) - 1.0f; }

// `albedo` is that of its facets.
TESSERA_INLINE void store_gbuffer(const MaterialParams& params, const Float2& albedo, const Site& site,
                                  Wavefront& wavefront) {
  const Float more = multiple_scattering(albedo);
  const Float3 metal_gain = splat(1.0f) + params.metal * more, dielectric_gain = splat(1.0f) + params.dielectric * more;
  const Float metal = params.metallic * params.uncovered, dielectric = params.uncovered - metal;
  const Float3 dielectric_specular = params.dielectric * dielectric_gain,
               dielectric_grazing = dielectric_gain * params.dielectric_grazing;
  const Float3 specular = params.metal * metal_gain * metal + dielectric_specular * dielectric;
  const Float3 grazing = metal_gain * metal + dielectric_grazing * dielectric;

  // What the facets of a non-metal do not reflect goes in.
  Float entering =
      dielectric * max(1.0f - max_component(dielectric_specular * albedo.x + dielectric_grazing * albedo.y), 0.0f);
  if (site.effects.glass) {
    store_glass(params, entering * params.transmission, site, wavefront.interactions);
    entering *= 1.0f - params.transmission;
  }

  const auto write = [&, at = site.place.at](auto where) TESSERA_LAMBDA {
    GBuffer& gbuffer = wavefront.gbuffer;
    store(where, params.base * entering, gbuffer.diffuse_albedo, at);
    store(where, params.normal, gbuffer.normal, at);
    store(where, params.roughness, &gbuffer.roughness[at]);
    store(where, specular, gbuffer.f0, at);
    store(where, grazing, gbuffer.f90, at);
    store(where, specular * albedo.x + grazing * albedo.y, gbuffer.specular_albedo, at);
  };
  all(site.place.active) ? write(Everywhere{}) : write(site.place.active);
}

// The same for an extended material, of which `params` has the core.
void store_extended_gbuffer(MaterialParams params, const Site& site, Wavefront& wavefront);

TESSERA_SIMD_END
