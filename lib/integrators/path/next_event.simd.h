// Next-event estimation: the light samples of a path's vertices, and their shadow rays.
#pragma once

#include "integrators/path/wave.simd.h"
#include "shade/bsdf/bsdf.simd.h"
#include "shade/light/light_sampler.simd.h"

TESSERA_SIMD_BEGIN

// A vector of vertices at which paths scatter.
struct PathVertices {
  const Paths& paths;
  const Bsdf& bsdf;
  const Sobol& random;
  const LightRegions& regions;
  Float survival;  // The probability that a path goes on.
  Float scale;     // The `Paths::reference`, or what would be that if the surface were rough.
  LaneSubset subset;
};

class NextEventEstimator {
 public:
  NextEventEstimator(const Wave& wave, const Wavefront& wavefront, PathScratch& scratch);

  // Takes one sample of each kind of light.
  void sample_lights(const PathVertices& vertices);

  // Adds the light of the samples that nothing blocks. Call it once for each wavefront.
  void trace_shadow_rays();

 private:
  void add(LightSample sample, const PathVertices& vertices, Float roulette, ShadowQueue& queue) const;
  void trace(ShadowQueue& queue, SampleDimension kind) const;

  const Wave& wave_;
  const Wavefront& wavefront_;
  PathScratch& scratch_;
  bool has_soft_lights_;
};

TESSERA_SIMD_END
