#pragma once

#include <span>

#include "frame/job.h"
#include "frame/thread_scratch.h"
#include "selective/selective_light.simd.h"

TESSERA_SIMD_BEGIN

// Adds shadowed lights, reflections and refraction to the lit waves of some pixels.
// With `sparse`, only some of their samples get rays.
void add_traced_light(const FrameJob& job, std::span<Wavefront> wavefronts, SelectiveLight* sparse,
                      ThreadScratch& scratch);

TESSERA_SIMD_END
