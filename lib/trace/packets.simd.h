// Tracing one vector of rays. A ray that is not finite meets nothing.
#pragma once

#include "core/math.simd.h"
#include "scene/any_hit_filter.simd.h"
#include "scene/rays.simd.h"
#include "trace/traced_scene.h"

TESSERA_SIMD_BEGIN

// The back faces that a ray meets, besides those of double-sided materials.
enum class BackFaces { none, of_volumes, all };

struct Hits {
  Int instance;  // `no_instance` for a miss, and then the rest means nothing
  Int triangle;
  Float distance;       // in lengths of the direction
  Float second, third;  // the weights of those corners
};

// Of hits at one distance, that of the later instance and triangle wins, as in the rasterizer.
Hits closest_hits(const TracedScene& scene, const Segments& segments, BackFaces back_faces,
                  const AnyHitFilter& any_hit);

// The closest blended front faces that come after the `last` ones, in that order.
Hits next_blended_hits(const TracedScene& scene, const Segments& segments, const Hits& last,
                       const AnyHitFilter& any_hit);

// The share of light that gets along each segment. Both sides of a triangle stop it, and of several clear layers the
// darkest counts, since that does not depend on their order or on how often Embree reports each.
Float3 transmittance(const TracedScene& scene, const Segments& segments, const AnyHitFilter& any_hit);

TESSERA_SIMD_END
