// Creation of Embree's device, BVHs (which Embree calls scenes) and geometries.
#pragma once

#include <tessera/geometry.h>
#include <tessera/renderer.h>

#include "scene/mesh_data.h"
#include "trace/embree/api.h"

namespace tessera {

// Returns a device that uses no wider instruction set than `simd`. All renderers share it, because each device takes
// one of the process's 1,024 thread-local keys.
embree::Device shared_device(Simd simd);

// Creates an empty BVH, with a single level over the triangles of all its geometries. Any change rebuilds all of it.
embree::Scene make_bvh(RTCDevice device);

// These geometries share the mesh's memory, so the mesh must outlive their use. Shadow rays call their any-hit filter
// only if `filtered` is true.
embree::Geometry make_triangles(RTCDevice device, const MeshData& mesh, const Transform& placement, bool filtered);
embree::Geometry make_instance(RTCDevice device, RTCScene blas, const Transform& placement);
void move_instance(RTCGeometry instance, const Transform& placement);

// Builds a BVH on the threads of the calling arena.
void build_bvh(RTCDevice device, RTCScene bvh);

}  // namespace tessera
