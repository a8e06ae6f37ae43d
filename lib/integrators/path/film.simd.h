#pragma once

#include "integrators/path/film.h"
#include "integrators/path/wave.simd.h"
#include "post/frame_output.h"

TESSERA_SIMD_BEGIN

TESSERA_INLINE Float load(const FilmBlock& block, int plane, int at) { return load(&block.planes[plane][at]); }
TESSERA_INLINE Float3 load_color(const FilmBlock& block, int first, int at) {
  return {load(block, first, at), load(block, first + 1, at), load(block, first + 2, at)};
}

// Returns the variance of a pixel's mean, from the `mean` and the second `moment` of its samples.
TESSERA_INLINE Float variance_of_mean(Float mean, Float moment, int samples) {
  return max(moment - square(mean), 0.0f) * (1 / static_cast<float>(samples > 1 ? samples - 1 : 1));
}

void clear(const FilmBlock& block, const PathOptions& options);

// Adds the samples of a wave to the unfinished cells.
void add_wave(const Wave& wave, const FilmBlock& block);

// Adaptive sampling: finishes the cells in which the estimated error of the displayed colour is below `target`.
void finish_converged_cells(const FilmBlock& block, const FrameOutput& output, float target);

TESSERA_SIMD_END
