// Keeping the targets of the G-buffer.
#pragma once

#include "core/lanes.simd.h"
#include "temporal/history_frame.h"

TESSERA_SIMD_BEGIN

// Gives the reused samples their kept targets.
void restore_gbuffer(const ReuseJob& job, const ReprojectedSamples& samples, GBuffer& gbuffer, int count);

// About the factor by which the kept targets would change the light that a vector of known samples reflects.
Float gbuffer_error_factor(const ReuseJob& job, const ReprojectedSamples& samples, const GBuffer& gbuffer, int at);

void store_gbuffer_history(const ReuseJob& job, const GBuffer& gbuffer, Point corner);

TESSERA_SIMD_END
