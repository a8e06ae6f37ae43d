// Scalar entry points to the SIMD code that samples the BSDF and the environment light, and evaluates their pdfs.
#pragma once

#include "core/wavefront.h"
#include "scene/snapshot.h"

namespace tessera::test {

// The first vector of the wavefront must hold the same values in every lane.
struct Samplers {
  Xyz (*sample_bsdf)(const Wavefront& wavefront, int sample);
  float (*bsdf_pdf)(const Wavefront& wavefront, const Xyz& direction);
  Xyz (*sample_light)(const EnvironmentLight& environment, const Wavefront& wavefront, int sample);
  float (*light_pdf)(const EnvironmentLight& environment, const Xyz& direction);
};

}  // namespace tessera::test
