// Scalar entry points to the SIMD code that samples the BSDF and the lights, and evaluates their pdfs.
#pragma once

#include "core/wavefront.h"
#include "scene/snapshot.h"
#include "shade/light/light_distribution.h"

namespace tessera::test {

// The first vector of the wavefront must hold the same values in every lane. A sample that is not taken is zero.
struct Samplers {
  Xyz (*sample_bsdf)(const Wavefront& wavefront, float diffuse_chance, int sample);
  float (*bsdf_pdf)(const Wavefront& wavefront, float diffuse_chance, const Xyz& direction);

  // These use the first region of the distribution, and a point at the origin.
  Xyz (*sample_environment)(const LightDistribution& lights, const EnvironmentLight& environment, int sample);
  float (*environment_pdf)(const LightDistribution& lights, const EnvironmentLight& environment, const Xyz& direction);
  Xyz (*sample_emitters)(const LightDistribution& lights, int sample);
  float (*emitter_pdf)(const LightDistribution& lights, const Wavefront& hits);
};

}  // namespace tessera::test
