// How a path chooses a point of light to aim at.
#pragma once

#include "core/wavefront.h"
#include "scene/rays.simd.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

struct Aim {
  Segments shadow;  // not active where there is no light
  Float3 to_light;
  Float3 light;   // its irradiance if nothing is in the way, over the odds of choosing it
  Float density;  // of that direction; infinite for a light with no size
};

// One of the scene's suns and lamps, by the light that each gives.
Aim aim_at_lights(const Lighting& lighting, const Wave& wave, int at, Float choice);

Aim aim_at_sky(const Sky& sky, const Contacts& contacts, int at, const Float2& random);
Float sky_density(const Sky& sky, const Float2& place);

Aim aim_at_emitters(const Snapshot& snapshot, const Float3& origin, Float choice, const Float2& random);
// Of the unit rays of a wave, for the surfaces that they have hit.
Float emitter_density(const Emitters& emitters, const Wave& wave, int at);

// Veach's power heuristic: the weight of a way that has this density, beside another.
TESSERA_INLINE Float weight_beside(Float density, Float other) { return 1.0f / (1.0f + square(other / density)); }

TESSERA_SIMD_END
