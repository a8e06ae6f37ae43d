// Making Embree's device, trees and geometries.
#pragma once

#include <tessera/geometry.h>
#include <tessera/renderer.h>

#include "scene/mesh_data.h"
#include "trace/embree/api.h"

namespace tessera {

// It uses no wider instruction set than `simd`.
embree::Device make_device(Simd simd);

// One tree over the triangles of all its geometries. Any change builds all of it again.
embree::Scene make_bvh(RTCDevice device);

// From its next build on, each geometry has a tree of its own, so that changing one leaves the others as they are.
// Rays are slower so where geometries overlap.
void make_dynamic(RTCScene bvh);

// A tree of one mesh, for instances to share. It is not built yet. Shadow rays ask their filter only if it is
// `filtered`.
embree::Scene make_blas(RTCDevice device, const MeshData& mesh, bool filtered);

// These read the mesh's memory for as long as they live.
embree::Geometry make_triangles(RTCDevice device, const MeshData& mesh, const Transform& placement, bool filtered);
embree::Geometry make_instance(RTCDevice device, RTCScene blas, const Transform& placement);

// Builds a tree on the threads of the calling arena.
void build_bvh(RTCDevice device, RTCScene bvh);

}  // namespace tessera
