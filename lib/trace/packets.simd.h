// Ray packet tracing, with one ray in each SIMD lane. A ray that is not finite hits nothing.
#pragma once

#include "core/math.simd.h"
#include "scene/any_hit_filter.simd.h"
#include "scene/rays.simd.h"
#include "trace/traced_scene.h"

TESSERA_SIMD_BEGIN

// The back faces that a ray can hit, besides those of double-sided materials.
enum class BackFaces { none, of_volumes, all };

struct Hits {
  Int instance;  // A miss has `no_instance`, and its other members are meaningless.
  Int triangle;
  Float distance;       // The ray parameter t, in lengths of the direction.
  Float sort_distance;  // The distance by which hits are ordered. For a back face it is slightly greater.
  Float second, third;  // The barycentric coordinates of the second and third vertices.
};

// Whether the caller knows that the rays of a vector visit much the same nodes of the BVH.
enum class Coherence { unknown, high };

// Returns the closest hits. As in the rasterizer, ties go to a front face, then to the higher instance, and then to the
// higher triangle. Throws `Error` if a distance overflows.
Hits closest_hits(const TracedScene& scene, const Segments& segments, BackFaces back_faces, const AnyHitFilter& any_hit,
                  Coherence coherence = Coherence::unknown);

// Depth peeling with rays. Returns the closest blended front faces that come after the `last` hits and no later
// than the segments' ends, in the order that `closest_hits` uses.
Hits next_blended_hits(const TracedScene& scene, const Segments& segments, const Hits& last,
                       const AnyHitFilter& any_hit);

// Traces shadow rays, and returns the transmittance along each segment. Both sides of a triangle block light. Among
// several transparent surfaces, the minimum transmittance counts instead of the product, since the minimum depends
// neither on their order nor on how often Embree reports each.
Float3 transmittance(const TracedScene& scene, const Segments& segments, const AnyHitFilter& any_hit);

TESSERA_SIMD_END
