// Ray packet queries with Embree. Back-face culling, alpha testing and tie-breaking all run in Embree's filter
// functions.
#include "trace/packets.simd.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "core/interrupt.h"
#include "core/tile.h"
#include "trace/embree/api.h"
#include "trace/embree/scale.h"

TESSERA_SIMD_BEGIN
namespace {

constexpr float infinity = std::numeric_limits<float>::infinity();

// Embree's fields are arrays in a packet, and plain numbers for one ray.
TESSERA_INLINE void put(Float value, void* field) { store(value, static_cast<float*>(field)); }
TESSERA_INLINE void put(Int value, void* field) { store(value, static_cast<int*>(field)); }

struct RayPacket {
  TESSERA_INLINE RayPacket(const TracedScene& scene, const Segments& segments) {
    const Float3 origin = segments.rays.origin + broadcast(scene.eye), &direction = segments.rays.direction;
    const Float size = dot(origin, origin) + dot(direction, direction);
    active =
        segments.active & (size < scene.max_ray_magnitude * scene.max_ray_magnitude) & (segments.start <= segments.end);
    const Float3 from = select(active, origin, splat(0.0f)), along = select(active, direction, splat(1.0f));

    auto& ray = data.ray;
    put(from.x, &ray.org_x), put(from.y, &ray.org_y), put(from.z, &ray.org_z);
    put(along.x, &ray.dir_x), put(along.y, &ray.dir_y), put(along.z, &ray.dir_z);
    // Idle lanes are empty segments too, since Embree 3 ignores `valid` in a packet wider than its vectors.
    put(select(active, segments.start, 1.0f), &ray.tnear);
    put(select(active, segments.end, 0.0f), &ray.tfar);
    put(Float(0.0f), &ray.time), put(Int(-1), &ray.mask), put(lane_index(), &ray.id), put(Int(0), &ray.flags);
    put(Int(-1), &data.hit.geomID), put(Int(-1), &data.hit.instID);
    clipped = {{from, along}, segments.start, segments.end, active};
  }

  // Makes `valid` the rays that may meet a BVH, and returns whether there are any. Embree would set up the traversal of
  // each incoherent ray alone, only to find that it misses the root.
  TESSERA_INLINE bool select_rays_for(const BoundedBvh& bvh) {
    if (bvh.handle == nullptr) return false;
    const Mask chosen = active & meets_box(clipped, bvh.center, bvh.half_size);
    store(select(chosen, Int(-1), Int(0)), valid.data());
    return any(chosen);
  }

  Segments clipped;  // The rays in the BVH's coordinates.
  embree::Packet<lanes>::RayHit data;
  Aligned<int, lanes> valid;
  Mask active;
};

// Embree traverses the BVH with a whole packet if the packet is flagged as coherent, and otherwise with single rays.
// Packet traversal is five times faster for camera rays, and slower for divergent rays.
TESSERA_INLINE bool are_coherent(const Rays& rays, Mask active) {
  constexpr float max_spread = 0.4f;  // The largest difference in any coordinate of the unit directions.
  const Float3 unit = normalize(rays.direction), low = select(active, unit, splat(1.0f)),
               high = select(active, unit, splat(-1.0f));
  return max_lane(high.x) - min_lane(low.x) < max_spread && max_lane(high.y) - min_lane(low.y) < max_spread &&
         max_lane(high.z) - min_lane(low.z) < max_spread;
}

// The candidate hits that Embree passes to a filter function: several rays, and one triangle that they intersect. If
// Embree's packet has our SIMD width (`InLanes`), each ray is in its own lane. Otherwise, the rays are read one at a
// time.
template <bool InLanes>
class FilterCandidates {
 public:
  // `first` is the index of any valid ray in Embree's packet.
  TESSERA_INLINE FilterCandidates(const RTCFilterFunctionNArguments& from, unsigned first)
      : ray_(from.ray), hit_(from.hit), width_(InLanes ? lanes : from.N), first_(first) {}

  [[nodiscard]] TESSERA_INLINE CandidateHit candidate(const InstanceRecord* records, Mask rays) const {
    const int instance = static_cast<int>(is_instanced() ? RTCHitN_instID(hit_, width_, first_, 0)
                                                         : RTCHitN_geomID(hit_, width_, first_));
    return {records[instance],
            instance,
            static_cast<int>(RTCHitN_primID(hit_, width_, first_)),
            rays,
            read(RTCHitN_u(hit_, width_, 0)),
            read(RTCHitN_v(hit_, width_, 0))};
  }

  [[nodiscard]] TESSERA_INLINE bool is_instanced() const {
    return RTCHitN_instID(hit_, width_, first_, 0) != RTC_INVALID_GEOMETRY_ID;
  }

  [[nodiscard]] TESSERA_INLINE bool is_axis_aligned() const {
    constexpr float max_tilt = 1e-4f;
    const float x = std::abs(RTCHitN_Ng_x(hit_, width_, first_)), y = std::abs(RTCHitN_Ng_y(hit_, width_, first_)),
                z = std::abs(RTCHitN_Ng_z(hit_, width_, first_));
    return x + y + z <= (1 + max_tilt) * std::max(std::max(x, y), z);
  }

  [[nodiscard]] TESSERA_INLINE Float distance() const { return read(RTCRayN_tfar(ray_, width_, 0)); }

  // The result is negative where the ray sees the triangle wound counter-clockwise. For an instance, both vectors are
  // in object space.
  [[nodiscard]] TESSERA_INLINE Float normal_dot_direction() const {
    return read(RTCHitN_Ng_x(hit_, width_, 0)) * read(RTCRayN_dir_x(ray_, width_, 0)) +
           read(RTCHitN_Ng_y(hit_, width_, 0)) * read(RTCRayN_dir_y(ray_, width_, 0)) +
           read(RTCHitN_Ng_z(hit_, width_, 0)) * read(RTCRayN_dir_z(ray_, width_, 0));
  }

 private:
  [[nodiscard]] TESSERA_INLINE Float read(const float& field) const {
    return InLanes ? load(&field) : Float((&field)[first_]);
  }

  RTCRayN* ray_;
  RTCHitN* hit_;
  unsigned width_, first_;
};

template <class Search>
// The filter function of a query. It leaves valid only the candidates that `Search::accept` returns.
void filter(void* user, const RTCFilterFunctionNArguments& arguments) {
  Search& search = *static_cast<Search*>(user);
  if (arguments.N == lanes) {
    const Mask rays = load(arguments.valid) != 0;
    if (none(rays)) return;
    const Mask stopped = search.accept(FilterCandidates<true>(arguments, std::countr_zero(to_bits(rays))), rays);
    return store(select(stopped, Int(-1), Int(0)), arguments.valid);
  }
  for (unsigned i = 0; i < arguments.N; ++i) {
    if (arguments.valid[i] == 0) continue;
    const Mask ray = lane_index() == static_cast<int>(RTCRayN_id(arguments.ray, arguments.N, i));
    if (none(search.accept(FilterCandidates<false>(arguments, i), ray))) arguments.valid[i] = 0;
  }
}

TESSERA_INLINE Mask comes_before(const CandidateHit& candidate, Float sort_distance, const Hits& hits) {
  const Mask later = (hits.instance < candidate.instance) |
                     ((hits.instance == candidate.instance) & (hits.triangle < candidate.triangle));
  return (sort_distance < hits.sort_distance) | ((sort_distance == hits.sort_distance) & later);
}

// Records the closest hit of each ray from within the filter, where ties can be broken as in the rasterizer. The hit
// that Embree records is not used.
struct ClosestHitSearch {
  template <bool InLanes>
  TESSERA_INLINE Mask accept(const FilterCandidates<InLanes>& candidates, Mask rays) {
    CandidateHit candidate = candidates.candidate(scene.records, rays);
    const MaterialData& material = *candidate.record.material;
    if (any_hit.skips_glass && material.is_glass()) [[unlikely]]
      return first_lanes(0);
    const bool leaves_volume = back_faces == BackFaces::of_volumes && material.has_volume();
    const Float n_dot_d = candidates.normal_dot_direction(), distance = candidates.distance();
    const Mask front = (candidate.record.flipped ? -n_dot_d : n_dot_d) < 0.0f;

    Float sort_distance = distance;
    if (!material.material.double_sided && back_faces != BackFaces::all && !leaves_volume) {
      candidate.rays &= front;
    } else if (any(rays & ~front)) {
      sort_distance += select(front, 0.0f, back_face_bias(candidate.record, distance, leaves_volume));
    }
    candidate.rays &= comes_before(candidate, sort_distance, hits);
    if (last != nullptr) [[unlikely]] {
      const Mask same = (last->instance == candidate.instance) & (last->triangle == candidate.triangle);
      candidate.rays &=
          first_lanes(material.is_blended() ? lanes : 0) & ~same & ~comes_before(candidate, sort_distance, *last);
    }
    if (material.has_alpha() && any(candidate.rays)) candidate.rays = any_hit.passes_alpha_test(candidate);

    const Mask closer = candidate.rays;
    hits = {select(closer, candidate.instance, hits.instance), select(closer, candidate.triangle, hits.triangle),
            select(closer, distance, hits.distance),           select(closer, sort_distance, hits.sort_distance),
            select(closer, candidate.second, hits.second),     select(closer, candidate.third, hits.third)};
    return rays & can_end_at(candidates, distance, rays);
  }

  // Embree ends a ray at the candidate that the filter accepts, so that must be one behind which nothing can win. A
  // back face is not, since a front face just behind it comes first.
  //
  // Embree still reports exact ties, unless rounding makes it skip the box that holds them. An axis-aligned triangle
  // can lie in the side of such a box. The box tests allow for rounding, except between the two spaces of an instance,
  // and for the nearest rays of a coherent packet. Those rays go on to the next surface.
  template <bool InLanes>
  [[nodiscard]] TESSERA_INLINE Mask can_end_at(const FilterCandidates<InLanes>& candidates, Float distance,
                                               Mask rays) const {
    constexpr float rounding = 1.000002f;
    const Mask behind = distance >= hits.sort_distance;
    if (!(coherent || candidates.is_instanced()) || !candidates.is_axis_aligned()) return behind;
    const float nearest = candidates.is_instanced() ? infinity : min_lane(select(rays, distance, infinity));
    return behind & (distance > min(hits.sort_distance, nearest) * rounding);
  }

  // A back face sorts as if it were farther, so that a coincident front face wins without z-fighting. The bias covers
  // the rounding error of the two distances. A greater one would also let surfaces just behind the back face win.
  [[nodiscard]] TESSERA_INLINE Float back_face_bias(const InstanceRecord& record, Float distance,
                                                    bool leaves_volume) const {
    constexpr float of_distance = 1e-5f, of_coordinates = 1e-6f;
    // A volume often stands on another mesh, whose surface is coplanar only as exactly as it was modelled.
    constexpr float of_volume = 2e-4f;
    if (leaves_volume) return of_volume * (distance + record.material->material.thickness * record.scale);
    const Float3 origin = abs(segments.rays.origin + broadcast(scene.eye));
    return of_distance * abs(distance) +
           of_coordinates * (max_component(origin) + record.radius) * inverse_length(segments.rays.direction);
  }

  const TracedScene& scene;
  const Segments& segments;
  BackFaces back_faces;
  const AnyHitFilter& any_hit;
  const Hits* last;  // The previous layer for `next_blended_hits`, or null.
  bool coherent;
  Hits hits;
};

TESSERA_INLINE Hits search_closest(const TracedScene& scene, const Segments& segments, BackFaces back_faces,
                                   const AnyHitFilter& any_hit, const Hits* last, Coherence coherence) {
  const Hits misses{no_instance, 0, 0.0f, last != nullptr ? segments.end : infinity, 0.0f, 0.0f};
  RayPacket packet(scene, segments);
  if (none(packet.active)) return misses;
  check_interrupt();
  ClosestHitSearch search{scene,   segments, back_faces,
                          any_hit, last,     coherence == Coherence::high || are_coherent(segments.rays, packet.active),
                          misses};
  embree::Query query(filter<ClosestHitSearch>, &search, search.coherent);
  for (const BoundedBvh& bvh : scene.handles) {
    if (packet.select_rays_for(bvh)) query.intersect<lanes>(packet.valid.data(), bvh.handle, packet.data);
  }
  if (!all(is_finite(search.hits.distance))) [[unlikely]]
    refuse_scale("a triangle is too large or too far away");
  return search.hits;
}

// Accumulates the transmittance of shadow rays. Only the instances of `SceneData::filters_shadow_rays` have
// this filter. Accepting a hit blocks the ray.
struct TransmittanceSearch {
  template <bool InLanes>
  TESSERA_INLINE Mask accept(const FilterCandidates<InLanes>& candidates, Mask rays) {
    CandidateHit candidate = candidates.candidate(records, rays);
    if (any_hit.skips_non_casters && !candidate.record.casts_shadows) return first_lanes(0);
    const MaterialData& material = *candidate.record.material;
    if (material.has_alpha()) candidate.rays = any_hit.passes_alpha_test(candidate);
    const bool may_transmit = material.is_glass() || material.is_blended() || material.uniform_emission() > 0;
    if (!may_transmit || none(candidate.rays)) return candidate.rays;
    passed = select(candidate.rays, min(passed, any_hit.transmittance(candidate)), passed);
    return candidate.rays & (max_component(passed) <= 0.0f);
  }

  const InstanceRecord* records;
  const AnyHitFilter& any_hit;
  Float3 passed;
};

}  // namespace

Hits closest_hits(const TracedScene& scene, const Segments& segments, BackFaces back_faces, const AnyHitFilter& any_hit,
                  Coherence coherence) {
  return search_closest(scene, segments, back_faces, any_hit, nullptr, coherence);
}

Hits next_blended_hits(const TracedScene& scene, const Segments& segments, const Hits& last,
                       const AnyHitFilter& any_hit) {
  return search_closest(scene, segments, BackFaces::none, any_hit, &last, Coherence::unknown);
}

Float3 transmittance(const TracedScene& scene, const Segments& segments, const AnyHitFilter& any_hit) {
  TransmittanceSearch search{scene.records, any_hit, splat(1.0f)};
  RayPacket packet(scene, segments);
  if (any(packet.active)) {
    check_interrupt();
    const bool coherent = embree::supports_coherent_shadow_rays(lanes) && are_coherent(segments.rays, packet.active);
    embree::Query query(filter<TransmittanceSearch>, &search, coherent);
    for (const BoundedBvh& bvh : scene.handles) {
      if (packet.select_rays_for(bvh)) query.occluded<lanes>(packet.valid.data(), bvh.handle, packet.data);
    }
  }
  const Mask stopped = load(reinterpret_cast<const float*>(&packet.data.ray.tfar)) < 0.0f;
  return select(stopped, splat(0.0f), search.passed);
}

TESSERA_SIMD_END
