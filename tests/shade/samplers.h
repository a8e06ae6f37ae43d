// The shader's samplers, one number at a time.
#pragma once

#include "core/wavefront.h"
#include "scene/snapshot.h"

namespace tessera::test {

// A wave's first vector must be alike in every lane.
struct Samplers {
  Xyz (*scatter)(const Wavefront& wavefront, int sample);
  float (*scatter_density)(const Wavefront& wavefront, const Xyz& direction);
  Xyz (*light_sample)(const EnvironmentLight& environment, const Wavefront& wavefront, int sample);
  float (*aim_density)(const EnvironmentLight& environment, const Xyz& direction);
};

}  // namespace tessera::test
