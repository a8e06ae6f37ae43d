#include "bare_embree.h"

#include <atomic>
#include <limits>

#include "core/plain.h"
#include "core/platform/flush_to_zero.h"
#include "scene/scene_data.h"
#include "trace/embree/geometry.h"

namespace tessera::bench {
namespace {

using Eigen::Vector3f;

// A packet of camera rays for a block that is four pixels wide, and the shadow rays from their hits.
template <int Width>
class BarePacket {
 public:
  static constexpr int rows = Width / 4;

  // Traces the camera rays. `to_direction` maps a pixel (x, y, 1) to the direction of its ray.
  BarePacket(RTCScene bvh, const Vector3f& eye, const Eigen::Matrix3f& to_direction, int left, int top) : bvh_(bvh) {
    for (int i = 0; i < Width; ++i) {
      const Eigen::Vector3i pixel(left + i % 4, top + i / 4, 1);
      set_ray(primary_, i, eye, to_direction * pixel.cast<float>(), 0);
      primary_.hit.geomID[i] = RTC_INVALID_GEOMETRY_ID;
      valid_[i] = -1;
    }
    embree::Query(nullptr, nullptr, true).intersect<Width>(valid_.data(), bvh_, primary_);
  }

  [[nodiscard]] int hits() const { return Width - std::ranges::count(primary_.hit.geomID, RTC_INVALID_GEOMETRY_ID); }

  // Returns the number of shadow rays.
  int trace_shadows(const Vector3f& eye, const Vector3f& to_light) {
    RayHit shadow;
    const auto& [ray, hit] = primary_;
    for (int i = 0; i < Width; ++i) {
      const Vector3f direction(ray.dir_x[i], ray.dir_y[i], ray.dir_z[i]), normal(hit.Ng_x[i], hit.Ng_y[i], hit.Ng_z[i]);
      const bool faces = hit.geomID[i] != RTC_INVALID_GEOMETRY_ID && normal.dot(direction) * normal.dot(to_light) < 0;
      const float depth = faces ? ray.tfar[i] : 0;
      set_ray(shadow, i, eye + depth * direction, to_light, 1e-4f * depth);
      valid_[i] = faces ? -1 : 0;
    }
    embree::Query(nullptr, nullptr, embree::supports_coherent_shadow_rays(Width))
        .occluded<Width>(valid_.data(), bvh_, shadow);
    return std::ranges::count(valid_, -1);
  }

 private:
  using RayHit = typename embree::Packet<Width>::RayHit;

  static void set_ray(RayHit& packet, int i, const Vector3f& from, const Vector3f& direction, float start) {
    auto& ray = packet.ray;
    ray.org_x[i] = from.x(), ray.org_y[i] = from.y(), ray.org_z[i] = from.z();
    ray.dir_x[i] = direction.x(), ray.dir_y[i] = direction.y(), ray.dir_z[i] = direction.z();
    ray.tnear[i] = start, ray.tfar[i] = std::numeric_limits<float>::infinity();
    ray.time[i] = 0, ray.mask[i] = ~0u, ray.flags[i] = 0;
  }

  RTCScene bvh_;
  RayHit primary_{};
  Aligned<int, Width> valid_;
};

template <int Width>
RayCounts trace_frame(RTCScene bvh, const std::vector<Vector3f>& to_lights, const Camera& camera, Size size) {
  const Intrinsics intrinsics = camera.intrinsics(size);
  const Eigen::Matrix3d to_pixel{{intrinsics.fx, 0, intrinsics.cx}, {0, intrinsics.fy, intrinsics.cy}, {0, 0, 1}};
  const Eigen::Matrix3f to_direction = (to_pixel * camera.extrinsics().linear()).inverse().cast<float>();
  const Vector3f eye = camera.pose().translation().cast<float>();

  std::atomic<std::size_t> all_hits = 0, all_shadow_rays = 0;
  parallel_for(divide_up(size.height, BarePacket<Width>::rows), [&](std::size_t row) {
    const FlushToZero flush;
    std::size_t hits = 0, shadow_rays = 0;
    for (int left = 0; left < size.width; left += 4) {
      BarePacket<Width> packet(bvh, eye, to_direction, left, static_cast<int>(row) * BarePacket<Width>::rows);
      for (const Vector3f& to_light : to_lights) shadow_rays += packet.trace_shadows(eye, to_light);
      hits += packet.hits();
    }
    all_hits += hits;
    all_shadow_rays += shadow_rays;
  });
  return {all_hits, all_shadow_rays};
}

}  // namespace

embree::Scene build_flat_bvh(RTCDevice device, const Scene& scene) {
  const SceneData& data = detail::Access::read(scene);
  embree::Scene bvh(rtcNewScene(device));
  rtcSetSceneBuildQuality(bvh.get(), RTC_BUILD_QUALITY_HIGH);
  for (const InstanceId id : scene.instances()) {
    const Instance& instance = data.instances[id];
    const MeshData& mesh = data.mesh_of(instance);
    if (!instance.visible || !mesh.is_surface()) continue;
    const embree::Geometry geometry(rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE));
    auto* points = static_cast<Vector3f*>(rtcSetNewGeometryBuffer(
        geometry.get(), RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, sizeof(Vector3f), mesh.vertices().size()));
    const Eigen::Affine3f transform(data.placement(instance).cast<float>());
    for (std::size_t i = 0; i < mesh.vertices().size(); ++i)
      points[i] = transform * Vector3f(mesh.vertices().position(i).data());
    rtcSetSharedGeometryBuffer(geometry.get(), RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, mesh.indices().data(), 0,
                               3 * sizeof(std::uint32_t), mesh.triangle_count());
    rtcSetGeometryMask(geometry.get(), ~0u);
    rtcCommitGeometry(geometry.get());
    rtcAttachGeometry(bvh.get(), geometry.get());
  }
  rtcCommitScene(bvh.get());
  return bvh;
}

BareEmbree::BareEmbree(const Scene& scene, Simd simd)
    : simd_(simd), device_(shared_device(simd)), bvh_(build_flat_bvh(device_.get(), scene)) {
  for (const LightId id : scene.lights()) {
    if (const Light light = scene.get(id); light.type == LightType::directional)
      to_lights_.emplace_back(-light.direction.normalized().cast<float>());
  }
}

RayCounts BareEmbree::trace(const Camera& camera, Size size) {
  const auto in_packets = simd_ == Simd::avx512 ? trace_frame<16>
                          : simd_ == Simd::avx2 ? trace_frame<8>
                                                : trace_frame<4>;
  RayCounts counts;
  arena_.run([&] { counts = in_packets(bvh_.get(), to_lights_, camera, size); });
  return counts;
}

}  // namespace tessera::bench
