// The pilot pass, which learns a frame's `LightDistribution` before its first sample.
#pragma once

#include <span>
#include <vector>

#include "core/lanes.simd.h"
#include "core/wavefront.h"
#include "integrators/render_context.h"
#include "shade/light/light_distribution.h"

TESSERA_SIMD_BEGIN

// Traces the pilot paths from `first` on, `max_lanes` of them, and returns the points at which they scatter.
std::vector<SurfacePoint> trace_pilot_paths(const RenderContext& context, int first, Wavefront& wavefront);

// These trace shadow rays from a region's points to each tile of the environment, and to each group of emitters.
void probe_environment(const RenderContext& context, std::span<const SurfacePoint> points, std::span<LightProbe> tiles);
void probe_emitters(const RenderContext& context, const AreaLights& lights, std::span<const SurfacePoint> points,
                    std::span<LightProbe> groups);

TESSERA_SIMD_END
