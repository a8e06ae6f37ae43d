// Keeping the targets of the G-buffer.
#pragma once

#include "core/lanes.simd.h"
#include "temporal/history_frame.h"

TESSERA_SIMD_BEGIN

// Gives the reused samples their kept targets.
void restore_targets(const ReuseJob& job, const ReprojectedSamples& samples, GBuffer& gbuffer, int count);

// About the factor by which the kept targets would change the light that a vector of known samples reflects.
Float effect_of_targets(const ReuseJob& job, const ReprojectedSamples& samples, const GBuffer& gbuffer, int at);

void keep_targets(const ReuseJob& job, const GBuffer& gbuffer, Point corner);

TESSERA_SIMD_END
