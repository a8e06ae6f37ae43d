// The tangent frame at a hit, for normal maps and anisotropy.
#pragma once

#include "shade/bsdf/material_params.simd.h"
#include "shade/geometry/hit.simd.h"

TESSERA_SIMD_BEGIN

// Derives a tangent frame from the triangle's texture coordinates, for a mesh without tangents.
template <class Corners>
TESSERA_INLINE void derive_tangents(const Hit<Corners>& hit, const MaterialData& data, MeshAttributes& mesh) {
  // With these barycentric derivatives, the uv derivatives are the differences along the two edges.
  const TexCoords uv =
      transformed(hit.tex_coords(data.tangent_uv_set, {{1.0f, 0.0f}, {0.0f, 1.0f}}), data.tangent_transform);
  const Float winding = select(uv.du_dx * uv.dv_dy < uv.du_dy * uv.dv_dx, -1.0f, 1.0f);
  const Float3 right = (hit.to_second * uv.dv_dy - hit.to_third * uv.dv_dx) * winding;
  const Float3 up = (hit.to_second * uv.du_dy - hit.to_third * uv.du_dx) * winding;
  mesh.tangent = normalize(right - mesh.normal * dot(mesh.normal, right));
  mesh.bitangent = cross(mesh.normal, mesh.tangent);
  mesh.bitangent = select(dot(mesh.bitangent, up) < 0.0f, -mesh.bitangent, mesh.bitangent);
}

// Sets the tangent and the bitangent of `mesh`, which must have its normal.
template <class Corners>
TESSERA_INLINE void set_tangents(const Draw& draw, const Hit<Corners>& hit, MeshAttributes& mesh) {
  if (hit.layout.tangent == Vertices::absent) return derive_tangents(hit, *draw.material, mesh);
  const Float handedness = draw.mirrored ? -1.0f : 1.0f;
  const Float4 tangent = hit.attribute(hit.layout.tangent);
  mesh.tangent = normalize(transform_direction(draw.to_world, xyz(tangent)));
  mesh.bitangent = cross(mesh.normal, mesh.tangent) * select(tangent.w < 0.0f, -handedness, handedness);
}

TESSERA_SIMD_END
