// Groups the lanes of a vector by instance, and orients the normals of one instance's hits.
#pragma once

#include <bit>
#include <cstdint>

#include "shade/bsdf/material_params.simd.h"
#include "shade/geometry/hit.simd.h"

TESSERA_SIMD_BEGIN

// Iterates over the instances in one vector of a batch: for (InstanceLanes group(batch, at); group.next();).
class InstanceLanes {
 public:
  TESSERA_INLINE InstanceLanes(const SampleBatch& batch, int at)
      : subset{at, first_lanes(0)}, batch_(batch), pending_(to_bits(load(&batch.instance[at]) != no_instance)) {}

  TESSERA_INLINE bool next() {
    if (pending_ == 0) return false;
    const int leader = subset.at + std::countr_zero(pending_);
    instance = batch_.instance[leader];
    leading_triangle = batch_.triangle[leader];
    subset.active = load(&batch_.instance[subset.at]) == instance;
    pending_ &= ~to_bits(subset.active);
    return true;
  }

  [[nodiscard]] TESSERA_INLINE const int* all_triangles() const { return &batch_.triangle[subset.at]; }

  // Inactive lanes get the first active lane's triangle, so that their loads stay in bounds.
  [[nodiscard]] TESSERA_INLINE Int triangles() const {
    return select(subset.active, load(&batch_.triangle[subset.at]), leading_triangle);
  }

  LaneSubset subset;
  int instance = no_instance, leading_triangle = 0;

 private:
  const SampleBatch& batch_;
  std::uint32_t pending_;
};

// The geometric and the interpolated normal at a hit, and the side of the surface that the ray hits.
struct Orientation {
  // Every hit counts as a front face, unless the material is double-sided, the mesh has points or lines, or `any_side`
  // is set.
  template <class Corners>
  TESSERA_INLINE Orientation(const Draw& draw, const Hit<Corners>& hit, const Float3& direction, bool any_side) {
    const Float3 given = hit.layout.has_normals
                             ? transform_direction(draw.normal_to_world, xyz(hit.weights.value(hit.normals)))
                             : splat(0.0f);
    const bool surface = draw.mesh->is_surface();
    const Mask flat = is_degenerate(given);
    front = surface ? hit.face * (draw.mirrored ? -1.0f : 1.0f) : select(flat, -direction, given);
    side = any_side || draw.material->material.double_sided || !surface
               ? select(dot(front, direction) > 0.0f, -1.0f, 1.0f)
               : 1.0f;
    scale = inverse_length(given);
    normal = given * scale;
    if (none(flat)) return;
    normal = select(flat, normalize(front), normal);
    scale = select(flat, 0.0f, scale);
  }

  Float3 front;   // The geometric normal of the front face, of any length.
  Float3 normal;  // The interpolated vertex normal, of unit length.
  Float side;     // It is -1 where a ray hits a back face, and otherwise 1.
  Float scale;    // The factor that normalises the interpolated normal, or 0 with flat shading.
};

TESSERA_SIMD_END
