// Without Embree there is no traced scene, so nothing can call these. The kernels only need them in order to link.
#include "trace/packets.simd.h"

#include <exception>

TESSERA_SIMD_BEGIN

Hits closest_hits(const TracedScene&, const Segments&, BackFaces, const AnyHitFilter&, Coherence) { std::terminate(); }
Hits next_blended_hits(const TracedScene&, const Segments&, const Hits&, const AnyHitFilter&) { std::terminate(); }
Float3 transmittance(const TracedScene&, const Segments&, const AnyHitFilter&) { std::terminate(); }

TESSERA_SIMD_END
