// Stores G-buffer targets in the history, and restores them in the next frame.
#pragma once

#include "core/lanes.simd.h"
#include "temporal/history_frame.h"

TESSERA_SIMD_BEGIN

// Overwrites the G-buffer of the reused samples with their cached targets.
void restore_gbuffer(const ReuseJob& job, const ReprojectedSamples& samples, GBuffer& gbuffer, int count);

// Estimates the factor by which the cached targets would change the reflected light of a vector of valid samples.
Float gbuffer_error_factor(const ReuseJob& job, const ReprojectedSamples& samples, const GBuffer& gbuffer, int at);

void store_gbuffer_history(const ReuseJob& job, const GBuffer& gbuffer, Point corner);

TESSERA_SIMD_END
