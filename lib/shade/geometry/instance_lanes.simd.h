// What all the lanes that show one instance do together.
#pragma once

#include <bit>
#include <cstdint>

#include "shade/bsdf/material_params.simd.h"
#include "shade/geometry/hit.simd.h"

TESSERA_SIMD_BEGIN

// Takes one vector of a batch apart by its instances: for (InstanceLanes group(batch, at); group.next();).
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

  // Other lanes follow the leader, so that all they load exists.
  [[nodiscard]] TESSERA_INLINE Int triangles() const {
    return select(subset.active, load(&batch_.triangle[subset.at]), leading_triangle);
  }

  LaneSubset subset;
  int instance = no_instance, leading_triangle = 0;

 private:
  const SampleBatch& batch_;
  std::uint32_t pending_;
};

// Which way a surface faces where rays hit it.
struct Orientation {
  // Rays are taken to come from the front, unless the material has two sides or they can meet `any_side`.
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

  Float3 front;   // the triangle's own normal, of any length
  Float3 normal;  // the mesh's, of unit length
  Float side;     // -1 where a ray meets a back face, and else 1
  Float scale;    // from the mesh's interpolated normal to the unit one; 0 where shading is flat
};

TESSERA_SIMD_END
