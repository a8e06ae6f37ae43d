// The set-up of points and lines for a lens that bends straight lines. Triangles are not rasterized through such a
// lens.
#pragma once

#include "raster/setup.simd.h"

TESSERA_SIMD_BEGIN

// Projects a meshlet of points or lines through `view.distortion`, and hands the results to `setup`. A point stays a
// square. A line is cut into pieces that are straight on screen, and that all keep its index.
void add_distorted_meshlet(const ViewConstants& view, const Draw& draw, const Meshlet& meshlet, TriangleSetup& setup);

TESSERA_SIMD_END
