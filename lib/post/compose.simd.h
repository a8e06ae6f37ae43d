// Pixels that are made of several layers, or that pass through a canvas.
#pragma once

#include "core/lanes.simd.h"
#include "core/wave.h"
#include "post/canvas.h"
#include "post/film.h"

TESSERA_SIMD_BEGIN

void clear(BlockSums& sums);

// Adds the samples of a block's shaded wave.
void add_samples(const Wave& wave, const Film& film, BlockSums& sums);

// Writes the block of a canvas at `corner` into the film's pictures.
void develop_canvas(const Canvas& canvas, Finish finish, const Film& film, Point corner);

TESSERA_SIMD_END
