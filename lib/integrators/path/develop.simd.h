// Turns a block of the film into what the denoisers and the outputs read.
#pragma once

#include "core/lanes.simd.h"
#include "denoise/noisy_frame.h"
#include "integrators/path/film.h"
#include "post/accumulation_buffer.h"
#include "post/frame_output.h"

TESSERA_SIMD_BEGIN

// `frame_size` is the size of the whole frame.
void copy_for_denoising(const FilmBlock& block, Point corner, float exposure, Size frame_size, NoisyFrame& to);

// Sets the planes before `accum::depth`. `denoised` is null in a frame without a denoiser.
void develop(const FilmBlock& block, Point corner, const FrameOutput& output, NoisyFrame* denoised, BlockSums& to);

void write_guides(const FilmBlock& block, Point corner, const FrameOutput& output);

TESSERA_SIMD_END
