// The shader's samplers, one number at a time.
#pragma once

#include "core/wavefront.h"
#include "scene/snapshot.h"

namespace tessera::test {

// A wave's first vector must be alike in every lane.
struct Samplers {
  Xyz (*scatter)(const Wave& wave, int sample);
  float (*scatter_density)(const Wave& wave, const Xyz& direction);
  Xyz (*aim)(const Sky& sky, const Wave& wave, int sample);
  float (*aim_density)(const Sky& sky, const Xyz& direction);
};

}  // namespace tessera::test
