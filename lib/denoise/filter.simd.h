// The built-in denoiser: an edge-avoiding à-trous filter with variance guidance, as in the spatial part of Schied and
// others' SVGF.
#pragma once

#include "core/lanes.simd.h"
#include "denoise/noisy_frame.h"

TESSERA_SIMD_BEGIN

// Filters one colour of the frame in place and in parallel. The radiance is divided by the albedo first, so textures
// stay sharp. `memory` is scratch.
void filter_noise(NoisyFrame& frame, NoisyFrame::Plane color, Buffer<float>& memory);

TESSERA_SIMD_END
