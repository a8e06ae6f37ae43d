// The paths that leave the scene: the environment's light, the background, and the ground's shadow on it.
#pragma once

#include "integrators/path/wave.simd.h"

TESSERA_SIMD_BEGIN

void handle_escaped_rays(const Wave& wave, const Paths& paths, Mask missed);

// Darkens `PathSamples::background` where the ground lies in shadow. Call it when all paths have ended.
void shade_ground(const Wave& wave);

TESSERA_SIMD_END
