#pragma once

#include "core/lanes.simd.h"
#include "core/pyramid.h"
#include "core/wavefront.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// Refraction without rays. `behind` is the frame without its glass, in ever more blurred levels: radiance, and the
// share of the background that is hidden.
void add_screen_space_transmission(const View& view, const Pyramid& behind, Wavefront& wavefront);

TESSERA_SIMD_END
