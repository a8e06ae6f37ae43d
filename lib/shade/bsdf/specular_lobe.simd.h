// A surface's specular reflections as isotropic lobes, for image-based lighting and for secondary rays.
#pragma once

#include "shade/bsdf/microfacets.simd.h"
#include "shade/surface.simd.h"

TESSERA_SIMD_BEGIN

struct SpecularLobe {
  static constexpr float fully_traced_roughness = 0.35f, untraced_roughness = 0.65f;

  // Returns the fraction of the lobe that secondary rays trace. A rough lobe uses image-based lighting alone, since it
  // is too blurred to show a reflection of the scene.
  [[nodiscard]] TESSERA_INLINE Float traced_weight() const {
    return smoothstep(ramp(roughness, untraced_roughness, fully_traced_roughness));
  }

  Float3 albedo, normal;
  Float roughness;
};

// Anisotropy is approximated with a bent normal, which is rotated about the bitangent towards the eye.
TESSERA_INLINE SpecularLobe base_lobe(const Wavefront& wavefront, int at) {
  const SpecularLobe isotropic{load(wavefront.gbuffer.specular_albedo, at), load(wavefront.gbuffer.normal, at),
                               load(&wavefront.gbuffer.roughness[at])};
  if (!wavefront.layers.present.has_any(at, lanes)) return isotropic;
  const Float anisotropy = load(&wavefront.layers.anisotropy[at]);
  const Mask anisotropic = layered_at(wavefront, at) & (anisotropy > 0.0f);
  const Float3 bitangent = cross(isotropic.normal, load(wavefront.layers.anisotropy_tangent, at));
  const Float3 facing = normalize(cross(cross(bitangent, to_eye_at(wavefront, at)), bitangent));
  const Float roughness = mix(isotropic.roughness, isotropic_roughness(isotropic.roughness, anisotropy), 0.5f);
  const Float3 bent =
      normalize(mix(facing, isotropic.normal, square(square(1.0f - anisotropy * (1.0f - isotropic.roughness)))));
  return {isotropic.albedo, select(anisotropic, bent, isotropic.normal),
          select(anisotropic, roughness, isotropic.roughness)};
}

TESSERA_INLINE SpecularLobe clearcoat_lobe(const Wavefront& wavefront, int at) {
  const MaterialLayers& layers = wavefront.layers;
  return {splat(select(layered_at(wavefront, at), load(&layers.coat_albedo[at]), 0.0f)), load(layers.coat_normal, at),
          load(&layers.coat_roughness[at])};
}

TESSERA_SIMD_END
