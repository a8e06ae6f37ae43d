#pragma once

#include "core/lanes.simd.h"
#include "core/pyramid.h"
#include "core/wavefront.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// Screen-space transmission, which refracts without rays. `behind` is a mip chain of the frame without its glass, and
// holds radiance and alpha.
void add_screen_space_transmission(const ViewConstants& view, const Pyramid& behind, Wavefront& wavefront);

TESSERA_SIMD_END
