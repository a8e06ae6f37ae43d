// Writing blocks of the frame's pictures. `corner` is a block's in the frame.
#pragma once

#include "core/batch.h"
#include "core/lanes.simd.h"
#include "core/tile.h"
#include "post/film.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// Averages samples into pixels, over the background. For 8-bit colour each sample is tone mapped first, so that an
// edge against a very bright surface is smooth too.
void encode(const Radiance& radiance, const PixelShares& shares, const Film& film, Point corner);

// `visibility` has one sample in each pixel.
void encode_depth(const View& view, const VisibilityTile& visibility, int block, const Film& film);

// For squares in which nothing is drawn.
void fill_background(const Film& film, Point corner, int size);
void fill_no_depth(const Film& film, Point corner, int size);

TESSERA_SIMD_END
