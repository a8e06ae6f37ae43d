// Pixels that are made of several layers, or that pass through a canvas.
#pragma once

#include "core/lanes.simd.h"
#include "core/wavefront.h"
#include "post/accumulation_buffer.h"
#include "post/frame_output.h"

TESSERA_SIMD_BEGIN

void clear(BlockSums& sums);

// Adds the samples of a block's shaded wave.
void add_samples(const Wavefront& wavefront, const FrameOutput& output, BlockSums& sums);

// Writes the block of a canvas at `corner` into the film's pictures.
void encode_accumulation(const AccumulationBuffer& accumulation, PostSteps steps, const FrameOutput& output,
                         Point corner);

TESSERA_SIMD_END
