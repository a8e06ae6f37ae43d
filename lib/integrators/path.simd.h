#pragma once

#include "core/lanes.simd.h"
#include "core/wavefront.h"
#include "integrators/path.h"
#include "integrators/render_context.h"
#include "post/accumulation_buffer.h"
#include "post/block_background.simd.h"

TESSERA_SIMD_BEGIN

// Adds some path-traced samples to each pixel of a block. The accumulation buffer holds the mean of all samples so far.
// `background` is what coloured glass is composited over. `wavefront` is scratch memory.
void trace_paths(const RenderContext& context, const PathTask& task, const BlockBackground& background,
                 Wavefront& wavefront, PathScratch& scratch, AccumulationBuffer& accumulation);

TESSERA_SIMD_END
