// The BVHs that belong to a scene's geometry, and that every tracer shares. Call the functions inside an arena.
#pragma once

#include "scene/static_group.h"
#include "trace/embree/api.h"

namespace tessera {

// Returns a mesh's bottom-level acceleration structure (BLAS), and builds it on the first call. Shadow rays call their
// any-hit filter only if `filtered` is true.
RTCScene blas_of(const embree::Device& device, const MeshData& mesh, bool filtered);
bool has_blas(const embree::Device& device, const MeshData& mesh, bool filtered);

// The same for the static group of a scene, in which it must be intact. Geometry IDs are instance numbers.
RTCScene static_bvh_of(const embree::Device& device, const SceneData& scene);

// Returns false if the matrix makes every triangle degenerate. A scale of zero is a common way to hide an object.
bool keeps_area(const Eigen::Matrix3d& m);

}  // namespace tessera
