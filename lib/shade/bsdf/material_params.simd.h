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
  return ~((length2 > least_length2) & (length2 <= std::numeric_limits<float>::max()));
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
  Quad color;
  Float3 normal, tangent, bitangent;  // the last two only if the material needs them
  UvSets uv_sets;
  Float side;  // -1 where a ray meets a back face, and else 1
};

struct Substance {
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
TESSERA_INLINE void store_glass(const Substance& substance, Float clear, const Site& site, Contacts& contacts) {
  const MaterialData& data = *site.draw.material;
  const auto [at, active] = site.place;
  const Int side =
      data.has_volume() ? select(site.mesh.side < 0.0f, Int(inside_volume), Int(outside_volume)) : Int(thin_wall);
  store(active, select(side == inside_volume, splat(1.0f), substance.base) * clear, contacts.transmitted, at);
  store(active, side, &contacts.side[at]);
  if (!data.is_glass()) return;
  const Matrix<3>& m = site.draw.to_world;
  const Float scale = sqrt(mean(Float3{square(m[0][0]) + square(m[0][1]) + square(m[0][2]),
                                       square(m[1][0]) + square(m[1][1]) + square(m[1][2]),
                                       square(m[2][0]) + square(m[2][1]) + square(m[2][2])}));
  contacts.has_glass = true;
  store(active, Float(data.material.ior), &contacts.ior[at]);
  store(active, broadcast(data.absorption), contacts.absorption, at);
  store(active, substance.thickness * scale, &contacts.thickness[at]);
}

// One bounce between facets loses light. After Turquin, the lobe is raised by what more bounces would bring.
TESSERA_INLINE Float multiple_scattering(const Float2& albedo) { return 1.0f / (albedo.x + albedo.y) - 1.0f; }

// `albedo` is that of its facets.
TESSERA_INLINE void store_substance(const Substance& substance, const Float2& albedo, const Site& site, Wave& wave) {
  const Float more = multiple_scattering(albedo);
  const Float3 metal_gain = splat(1.0f) + substance.metal * more,
               dielectric_gain = splat(1.0f) + substance.dielectric * more;
  const Float metal = substance.metallic * substance.uncovered, dielectric = substance.uncovered - metal;
  const Float3 dielectric_specular = substance.dielectric * dielectric_gain,
               dielectric_grazing = dielectric_gain * substance.dielectric_grazing;
  const Float3 specular = substance.metal * metal_gain * metal + dielectric_specular * dielectric;
  const Float3 grazing = metal_gain * metal + dielectric_grazing * dielectric;

  // What the facets of a non-metal do not reflect goes in.
  Float entering =
      dielectric * max(1.0f - greatest(dielectric_specular * albedo.x + dielectric_grazing * albedo.y), 0.0f);
  if (site.effects.glass) {
    store_glass(substance, entering * substance.transmission, site, wave.contacts);
    entering *= 1.0f - substance.transmission;
  }

  const auto write = [&, at = site.place.at](auto where) TESSERA_LAMBDA {
    GBuffer& gbuffer = wave.gbuffer;
    store(where, substance.base * entering, gbuffer.color, at);
    store(where, substance.normal, gbuffer.normal, at);
    store(where, substance.roughness, &gbuffer.roughness[at]);
    store(where, specular, gbuffer.specular, at);
    store(where, grazing, gbuffer.grazing, at);
    store(where, specular * albedo.x + grazing * albedo.y, gbuffer.gloss, at);
  };
  all(site.place.active) ? write(Everywhere{}) : write(site.place.active);
}

// The same for an extended material, of which `substance` has the core.
void store_extended(Substance substance, const Site& site, Wave& wave);

TESSERA_SIMD_END
