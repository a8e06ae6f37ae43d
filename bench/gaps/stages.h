#pragma once

#include <tessera/tessera.h>

#include <vector>

#include "analysis.h"

namespace tessera::gaps {

// Returns the stages of a `raster` frame without MSAA, with their memory accesses: the frame's counts times the sizes
// of the library's records. Averages over the whole scene stand in for those over the visible instances.
std::vector<Routine> stages_of(const Scene& scene, const Stats& stats);

}  // namespace tessera::gaps
