// The shader's samplers, one number at a time.
#pragma once

#include "core/wavefront.h"
#include "scene/snapshot.h"

namespace tessera::test {

// A wave's first vector must be alike in every lane.
struct Samplers {
  Xyz (*sample_bsdf)(const Wavefront& wavefront, int sample);
  float (*bsdf_pdf)(const Wavefront& wavefront, const Xyz& direction);
  Xyz (*sample_light)(const EnvironmentLight& environment, const Wavefront& wavefront, int sample);
  float (*light_pdf)(const EnvironmentLight& environment, const Xyz& direction);
};

}  // namespace tessera::test
