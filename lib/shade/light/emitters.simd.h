// Reads the emission of the scene's triangles.
#pragma once

#include <span>
#include <vector>

#include "shade/geometry/hit.simd.h"
#include "shade/light/area_lights.h"

TESSERA_SIMD_BEGIN

// Returns an `Emitter` for every triangle of the given instances, with its power.
std::vector<Emitter> find_emitters(const DrawTable& draws, std::span<const int> instances);

// Returns the factor by which the emissive map and alpha scale the emission at points of a draw's triangles.
Float3 emission_factor(const Draw& draw, Int triangles, const Barycentrics& weights,
                       const BarycentricDifferentials& footprint, Mask active);

TESSERA_SIMD_END
