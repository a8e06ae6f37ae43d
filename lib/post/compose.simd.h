// Sums and encodes the pixels that have several layers, or that pass through the accumulation buffer.
#pragma once

#include "core/lanes.simd.h"
#include "core/wavefront.h"
#include "post/accumulation_buffer.h"
#include "post/frame_output.h"

TESSERA_SIMD_BEGIN

void clear(BlockSums& sums);

// Adds the weighted samples of a block's shaded wavefront to `sums`.
void add_samples(const Wavefront& wavefront, const FrameOutput& output, Point corner, BlockSums& sums);

// Encodes the block of the accumulation buffer at `corner` into the output images.
void encode_accumulation(const AccumulationBuffer& accumulation, PostSteps steps, const FrameOutput& output,
                         Point corner);

// Applies the remaining steps to the sums of a block, and encodes them.
void finish_and_encode(BlockSums& sums, PostSteps steps, const FrameOutput& output, Point corner);

TESSERA_SIMD_END
