#pragma once

#include <tessera/tessera.h>

#include <vector>

#include "analysis.h"

namespace tessera::gaps {

// The stages of a `raster` frame of one sample, with their accesses: counts of the frame, times the sizes of the
// library's own records. Where the instances in view matter, those of the whole scene stand in for them.
std::vector<Routine> stages_of(const Scene& scene, const Stats& stats);

}  // namespace tessera::gaps
