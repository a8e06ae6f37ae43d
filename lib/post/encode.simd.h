// Writing blocks of the frame's pictures. `corner` is a block's in the frame.
#pragma once

#include "core/batch.h"
#include "core/lanes.simd.h"
#include "core/pixel_set.h"
#include "post/accumulation_buffer.h"
#include "post/frame_output.h"

TESSERA_SIMD_BEGIN

// Red, green, blue and straight alpha, in the order of a batch's pixels.
using BlockPixels = std::array<Aligned<float, block_pixels>, 4>;

// Each averages samples into pixels, over the background. Colour is sRGB from 0 to 255, not yet rounded. Its samples
// are tone mapped first, so that an edge against a very bright surface is smooth too.
void resolve_color(const Radiance& radiance, const SampleWeights& shares, const FrameOutput& output,
                   BlockPixels& pixels);
void resolve_linear(const Radiance& radiance, const SampleWeights& shares, const FrameOutput& output,
                    BlockPixels& pixels);

void write_color(const BlockPixels& pixels, const FrameOutput& output, Point corner);
void write_linear(const BlockPixels& pixels, const FrameOutput& output, Point corner);

// Develops and writes those of the two that the film has.
void encode(const Radiance& radiance, const SampleWeights& shares, const FrameOutput& output, Point corner);
void encode(const BlockSums& sums, const FrameOutput& output, Point corner);

void encode_sampled(const PixelSet& interpolated, const PixelSet& reused, const FrameOutput& output, Point corner);

// For squares in which nothing is drawn.
void fill_background(const FrameOutput& output, Point corner, int size);

TESSERA_SIMD_END
