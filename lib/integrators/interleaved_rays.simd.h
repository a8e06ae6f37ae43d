// The two ends of interleaved sampling in the Whitted integrator: tracing a pixel's part of each signal, and handing
// the filtered signals to the camera's samples.
#pragma once

#include "integrators/render_context.h"
#include "integrators/secondary_rays.simd.h"
#include "integrators/whitted.h"
#include "interleaved/reconstruction.simd.h"
#include "interleaved/signal_buffer.simd.h"

TESSERA_SIMD_BEGIN

// The pixels of a wavefront, with the stratum of each in the `InterleavedPattern`.
struct InterleavedPixels : ScatteredPixels {
  Aligned<int, block_pixels> stratum;
};

// Traces the interleaved rays of a wavefront that has been collected from the centres of `pixels`.
void trace_surface_signals(const RenderContext& context, const InterleavedPixels& pixels, Wavefront& wavefront,
                           WhittedScratch& scratch, const SignalWriter& writer);

// Traces the ground's interleaved rays, for a vector of pixels that have the same stratum.
void trace_ground_signal(const RenderContext& context, Int column, Int row, int stratum, Mask active,
                         const SignalWriter& writer);

// These give wanted samples their `Wavefront::incoming` from the filtered signal, and return those samples.
SampleSet reconstruct_ambient_occlusion(Reconstruction& reconstruction, Wavefront& wavefront);
SampleSet reconstruct_lobe(Reconstruction& reconstruction, Lobe lobe, Wavefront& wavefront);

TESSERA_SIMD_END
