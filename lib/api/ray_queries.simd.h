// The kernels of ray queries: see `KernelTable`.
#pragma once

#include "core/lanes.simd.h"
#include "frame/kernels.h"

TESSERA_SIMD_BEGIN

PlainHit pick(const Snapshot& snapshot, const TracedScene& scene, Point pixel);
void intersect(const TracedScene& scene, std::span<const PlainRay> rays, bool both_faces, PlainHit* hits);
void occlude(const TracedScene& scene, std::span<const PlainRay> rays, std::uint8_t* occluded);

TESSERA_SIMD_END
