#pragma once

#include "core/lanes.simd.h"
#include "core/wavefront.h"
#include "integrators/render_context.h"
#include "post/frame_output.h"

TESSERA_SIMD_BEGIN

// Writes a tile's AOVs, which are the data outputs, from a visibility buffer that has one sample at each pixel's
// centre. `wavefront` and `attributes` are scratch memory.
void write_aovs(const RenderContext& context, const VisibilityBuffer& visibility, const FrameOutput& output,
                Wavefront& wavefront, Attributes& attributes);

TESSERA_SIMD_END
