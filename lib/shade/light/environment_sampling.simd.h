// Samples one tile of an environment's `EquirectDistribution`.
#pragma once

#include "core/sample_warp.simd.h"
#include "shade/light/light_sample.simd.h"
#include "shade/light/shadow_terminator.simd.h"

TESSERA_SIMD_BEGIN

// `tile` must be at the level of the tiles.
LightSample sample_environment(const EnvironmentLight& environment, WarpedPoint tile, const ShadowOrigins& origins,
                               Mask active);

struct EnvironmentPdf {
  Int tile;
  Float within_tile;
};

EnvironmentPdf environment_pdf(const EnvironmentLight& environment, const Float2& uv);

TESSERA_SIMD_END
