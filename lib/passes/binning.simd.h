#pragma once

#include <tessera/frame.h>

#include "core/lanes.simd.h"
#include "raster/bins.h"
#include "scene/meshlet_range.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// Sets up the triangles of some meshlets, and sorts them into the bins of the tiles that they touch.
void bin_meshlets(const ViewConstants& view, const Draw& draw, const MeshletRange& range, Bins& bins, Stats& stats);

TESSERA_SIMD_END
