// A surface's reflections as round lobes, which the environment and bounced rays fill.
#pragma once

#include "shade/bsdf/microfacets.simd.h"
#include "shade/surface.simd.h"

TESSERA_SIMD_BEGIN

struct Gloss {
  // The part of the lobe that rays follow. A rough one is too blurred for the scene to be missed in it.
  [[nodiscard]] TESSERA_INLINE Float traced() const { return smooth(ramp(roughness, 0.65f, 0.35f)); }

  Float3 share, normal;
  Float roughness;
};

// A stretched lobe is imitated by turning the normal towards the eye, about the direction across the stretch.
TESSERA_INLINE Gloss base_gloss(const Wave& wave, int at) {
  const Gloss round{load(wave.gbuffer.gloss, at), load(wave.gbuffer.normal, at), load(&wave.gbuffer.roughness[at])};
  if (!wave.layers.where.has_any(at, lanes)) return round;
  const Float anisotropy = load(&wave.layers.anisotropy[at]);
  const Mask brushed = layered_at(wave, at) & (anisotropy > 0.0f);
  const Float3 across = cross(round.normal, load(wave.layers.along, at));
  const Float3 facing = normalize(cross(cross(across, to_eye_at(wave, at)), across));
  const Float roughness = mix(round.roughness, mean_roughness(round.roughness, anisotropy), 0.5f);
  const Float3 bent =
      normalize(mix(facing, round.normal, square(square(1.0f - anisotropy * (1.0f - round.roughness)))));
  return {round.share, select(brushed, bent, round.normal), select(brushed, roughness, round.roughness)};
}

TESSERA_INLINE Gloss coat_gloss(const Wave& wave, int at) {
  const Layers& layers = wave.layers;
  return {splat(select(layered_at(wave, at), load(&layers.coat_gloss[at]), 0.0f)), load(layers.coat_normal, at),
          load(&layers.coat_roughness[at])};
}

TESSERA_SIMD_END
