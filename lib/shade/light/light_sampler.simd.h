#pragma once

#include "shade/light/light_distribution.h"
#include "shade/light/light_sample.simd.h"
#include "shade/light/shadow_terminator.simd.h"

TESSERA_SIMD_BEGIN

// A region of a `LightDistribution` in each lane, with its `LightDistribution::chances`.
struct LightRegions {
  TESSERA_INLINE LightRegions(const LightDistribution& distribution, Int regions)
      : LightRegions(regions, gather(distribution.chances.data(), Offsets(regions << 2))) {}
  TESSERA_INLINE LightRegions(Int regions, const Float4& chances)
      : index(regions), environment_chance(chances.x), emitter_chance(chances.y), diffuse_chance(chances.z) {}

  Int index;
  Float environment_chance, emitter_chance, diffuse_chance;
};

// Returns the region that holds each point. `face` is the geometric normal.
LightRegions find_regions(const LightDistribution& distribution, const Float3& position, const Float3& face);

// Samples the environment and the emitters for a vector of points, by the probabilities of their regions. Each pdf
// includes the chance that its kind of light is sampled at all.
class LightSampler {
 public:
  TESSERA_INLINE LightSampler(const LightDistribution& distribution, const LightRegions& regions)
      : distribution_(distribution), regions_(regions) {}
  TESSERA_INLINE LightSampler(const LightDistribution& distribution, Int regions)
      : LightSampler(distribution, {distribution, regions}) {}

  [[nodiscard]] LightSample sample(const EnvironmentLight& environment, const ShadowOrigins& origins, Float2 random,
                                   Mask active) const;
  [[nodiscard]] Float pdf(const EnvironmentLight& environment, const Float2& uv) const;

  [[nodiscard]] LightSample sample_emitters(const DrawTable& draws, const ShadowOrigins& origins, Float2 random,
                                            Mask active) const;
  // Returns the pdf of the points that the `active` rays of a wavefront have hit.
  [[nodiscard]] Float emitter_pdf(const Wavefront& wavefront, int at, Mask active) const;

 private:
  [[nodiscard]] Float tile_pmf(Int tile) const;
  [[nodiscard]] Int first_group() const;

  const LightDistribution& distribution_;
  LightRegions regions_;
};

TESSERA_SIMD_END
