#pragma once

#include "core/lanes.simd.h"
#include "integrators/render_context.h"
#include "interleaved/reconstruction.simd.h"
#include "post/accumulation_buffer.h"
#include "post/frame_output.h"

TESSERA_SIMD_BEGIN

// Composites the shadow catcher and the environment behind one block. The channel `covered` of the sums says how much
// of each pixel is hidden already.
void add_background(const RenderContext& context, Reconstruction& reconstruction, const VisibilityBuffer& visibility,
                    int block, accum::Id covered, const FrameOutput& output, BlockSums& sums);

TESSERA_SIMD_END
