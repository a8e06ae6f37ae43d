// Encodes blocks of the frame's colour images. `corner` is always a block's corner in the frame.
#pragma once

#include "core/batch.h"
#include "core/lanes.simd.h"
#include "core/pixel_set.h"
#include "post/accumulation_buffer.h"
#include "post/frame_output.h"

TESSERA_SIMD_BEGIN

// Red, green, blue and straight alpha. Pixels are indexed by `pixel_number`.
using BlockPixels = std::array<Aligned<float, block_pixels>, 4>;

// The MSAA resolve: each function averages samples into pixels, over the background. `msaa_resolve_color` produces sRGB
// values from 0 to 255, not yet rounded. It tone maps each sample first, so that an edge against a very bright surface
// is antialiased too.
void msaa_resolve_color(const Radiance& radiance, const SampleWeights& weights, const FrameOutput& output, Point corner,
                        BlockPixels& pixels);
void msaa_resolve_linear(const Radiance& radiance, const SampleWeights& weights, const FrameOutput& output,
                         Point corner, BlockPixels& pixels);

void write_color(const BlockPixels& pixels, const FrameOutput& output, Point corner);
void write_linear(const BlockPixels& pixels, const FrameOutput& output, Point corner);

// Resolves and writes the `color`, `rgb` and `linear` images, if the output has them.
void encode(const Radiance& radiance, const SampleWeights& weights, const FrameOutput& output, Point corner);
void encode(const BlockSums& sums, const FrameOutput& output, Point corner);

// Writes `Frame::sampled`: reused pixels are blue, interpolated pixels black, and the others white.
void encode_sampled(const PixelSet& interpolated, const PixelSet& reused, const FrameOutput& output, Point corner);

// Fills a square in which nothing is drawn with the background colour or image.
void fill_background(const FrameOutput& output, Point corner, int size);

TESSERA_SIMD_END
