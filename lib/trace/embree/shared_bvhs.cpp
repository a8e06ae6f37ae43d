#include "trace/embree/shared_bvhs.h"

#include "core/interrupt.h"
#include "trace/embree/geometry.h"

namespace tessera {
namespace {

struct SharedBvh {
  embree::Device device;
  embree::Scene bvh;
};

RTCScene cached_bvh(const BvhCache& cache, const embree::Device& device, bool filtered, const auto& add_geometries) {
  const void* found = cache.get({device.get(), filtered}, [&] {
    auto shared = std::make_shared<SharedBvh>(SharedBvh{device, make_bvh(device.get())});
    add_geometries(shared->bvh.get());
    build_bvh(device.get(), shared->bvh.get());
    return shared;
  });
  return static_cast<const SharedBvh*>(found)->bvh.get();
}

}  // namespace

RTCScene blas_of(const embree::Device& device, const MeshData& mesh, bool filtered) {
  return cached_bvh(mesh.blas, device, filtered, [&](RTCScene bvh) {
    rtcAttachGeometry(bvh, make_triangles(device.get(), mesh, Transform::Identity(), filtered).get());
  });
}

bool has_blas(const embree::Device& device, const MeshData& mesh, bool filtered) {
  return mesh.blas.find({device.get(), filtered}) != nullptr;
}

RTCScene static_bvh_of(const embree::Device& device, const SceneData& scene) {
  const StaticGroup& group = *scene.static_group;
  return cached_bvh(group.bvh, device, false, [&](RTCScene bvh) {
    for (const StaticGroup::Member& member : group.members) {
      check_interrupt();
      const Instance& instance = *scene.instances.at(member.slot);
      const MeshData& mesh = scene.mesh_of(instance);
      const Transform placement = scene.placement(instance).pretranslate(-group.origin);
      if (mesh.triangle_count() > 0 && keeps_area(placement.linear()))
        rtcAttachGeometryByID(bvh, make_triangles(device.get(), mesh, placement, member.filtered).get(),
                              member.slot + 1);
    }
  });
}

bool keeps_area(const Eigen::Matrix3d& m) {
  return !(m.col(0).cross(m.col(1)).isZero(0) && m.col(1).cross(m.col(2)).isZero(0) &&
           m.col(2).cross(m.col(0)).isZero(0));
}

}  // namespace tessera
