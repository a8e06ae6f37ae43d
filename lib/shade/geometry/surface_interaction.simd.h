// Computes surface interactions: the offset origin for the next ray, the shadow-terminator offset and the ray
// differentials.
#pragma once

#include "core/wavefront.h"
#include "shade/geometry/hit.simd.h"
#include "shade/surface.simd.h"

TESSERA_SIMD_BEGIN

// Returns a bound on the floating-point error between a hit and the ray tracer's copy of the surface, to avoid
// self-intersection. The bound grows with every operand, including the eye's distance from the ray tracer's origin.
template <class Corners>
TESSERA_INLINE Float rounding_margin(const Draw& draw, const Hit<Corners>& hit, const Float3& face,
                                     float eye_distance) {
  constexpr float rounding = 5e-7f;  // About eight times a float's unit roundoff.
  const Float3 local = abs(xyz(hit.positions[0]));
  const Matrix<3>& m = draw.to_world;
  const Float3 transform_error{dot(abs(broadcast(Xyz{m[0][0], m[0][1], m[0][2]})), local),
                               dot(abs(broadcast(Xyz{m[1][0], m[1][1], m[1][2]})), local),
                               dot(abs(broadcast(Xyz{m[2][0], m[2][1], m[2][2]})), local)};
  const Float normal_error = dot(abs(face), abs(hit.to_second) + abs(hit.to_third) + transform_error);
  return rounding * (max_component(abs(hit.position)) + eye_distance + normal_error);
}

// The differences of the unit normal from a triangle's first vertex to the other two, in world space.
struct NormalDeltas {
  Float3 to_second, to_third;
};

// Returns the shadow-terminator offset: the height above the triangle of the curved patch that Phong tessellation would
// make.
template <class Corners>
TESSERA_INLINE Float terminator_offset_of(const Hit<Corners>& hit, const NormalDeltas& normal_deltas) {
  constexpr float shape_factor = 0.75f;  // 0.5 fits a sphere. The excess clears the edges of a coarse mesh.
  const Float second = hit.weights.second, third = hit.weights.third, first = 1.0f - second - third;
  const Float height =
      first * second * dot(normal_deltas.to_second, hit.to_second) +
      first * third * dot(normal_deltas.to_third, hit.to_third) +
      second * third * dot(normal_deltas.to_third - normal_deltas.to_second, hit.to_third - hit.to_second);
  return select(height > 0.0f, shape_factor * height, 0.0f);
}

// `facing` is the geometric normal on the side that the ray comes from, of any length. `scale` turns the interpolated
// world-space normal into the unit normal on that side, or is 0 with flat shading.
template <class Corners>
TESSERA_INLINE void store_interaction(const Effects& effects, const Draw& draw, const Hit<Corners>& hit,
                                      const Float3& facing, Float scale, LaneSubset to, Wavefront& wavefront) {
  SurfaceInteractions& interactions = wavefront.interactions;
  const auto [at, active] = to;
  const Float3 face = normalize(facing);
  const Float margin = rounding_margin(draw, hit, face, effects.eye_distance);
  const Float3 lift = face - normalize(load(wavefront.batch.direction, at)) * SurfaceInteractions::backoff_factor;
  // Rays meet the exact mesh, which may lie above a level of detail.
  store(active, hit.position + lift * margin + face * draw.lod_error, interactions.position, at);
  store(active, face, interactions.geometric_normal, at);
  store(active, Int(draw.receives_shadows ? 1 : 0), &interactions.receives_shadows[at]);

  const CornerFloat4s& n = hit.normals;

  const NormalDeltas normal_deltas{transform_direction(draw.normal_to_world, xyz(n[1]) - xyz(n[0])) * scale,
                                   transform_direction(draw.normal_to_world, xyz(n[2]) - xyz(n[0])) * scale};
  const Float far_side = -(SurfaceInteractions::backoff_factor + 2) * margin - 2 * draw.lod_error;
  store(active, draw.material->is_translucent() ? far_side : terminator_offset_of(hit, normal_deltas),
        &interactions.terminator_offset[at]);
  if (effects.has_secondary_rays() || effects.paths) store(active, margin, &interactions.error_bound[at]);
  if (!effects.has_secondary_rays() && !effects.antialiased_shadows) return;

  const auto [dx, dy] = hit.differentials(footprint(wavefront.batch, at, hit.depth));
  store(active, dx.change(hit.to_second, hit.to_third), interactions.position_differentials.dx, at);
  store(active, dy.change(hit.to_second, hit.to_third), interactions.position_differentials.dy, at);
  store(active, dx.change(normal_deltas.to_second, normal_deltas.to_third), interactions.normal_differentials.dx, at);
  store(active, dy.change(normal_deltas.to_second, normal_deltas.to_third), interactions.normal_differentials.dy, at);
}

TESSERA_SIMD_END
