#include "trace/embree/geometry.h"

#include <tessera/error.h>

#include <map>
#include <mutex>
#include <new>

#include "core/check.h"
#include "core/platform/fork.h"
#include "core/threads.h"

namespace tessera {
namespace {

// Embree keeps the first error of each thread.
void throw_if_failed(RTCDevice device) {
  const RTCError error = rtcGetDeviceError(device);
  if (error == RTC_ERROR_OUT_OF_MEMORY) throw std::bad_alloc();
  if (error == RTC_ERROR_CANCELLED) check_interrupt();
  if (error != RTC_ERROR_NONE) throw Error(text("the ray tracer, Embree, failed with its error code ", error));
}

// Embree avoids its widest vectors unless it is told otherwise. The configuration has no thread count, because that
// would limit the whole process.
const char* configuration(Simd simd) {
  switch (simd) {
    case Simd::avx512:
      return "frequency_level=simd512";
    case Simd::avx2:
      return "frequency_level=simd256,max_isa=avx2";
    case Simd::sse4:
      return "max_isa=sse4.2";
    default:
      return "max_isa=sse2";  // This is Embree's lowest level, and it also stands for NEON.
  }
}

void set_positions(RTCDevice device, RTCGeometry geometry, const Vertices& vertices, const Transform& placement) {
  if (placement.matrix() == Transform::Identity().matrix()) {
    rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, vertices.data(), 0,
                               vertices.layout().stride * sizeof(float), vertices.size());
    return;
  }
  auto* positions = static_cast<Eigen::Vector3f*>(rtcSetNewGeometryBuffer(
      geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, sizeof(Eigen::Vector3f), vertices.size()));
  throw_if_failed(device);
  for (std::size_t i = 0; i < vertices.size(); ++i)
    positions[i] = (placement * Eigen::Vector3f(vertices.position(i).data()).cast<double>()).cast<float>();
}

embree::Geometry make_geometry(RTCDevice device, RTCGeometryType type) {
  embree::Geometry geometry(rtcNewGeometry(device, type));
  throw_if_failed(device);
  rtcSetGeometryMask(geometry.get(), ~0u);
  return geometry;
}

embree::Device make_device(Simd simd) {
  const RTCDevice handle = rtcNewDevice(configuration(simd));
  if (handle == nullptr) throw_if_failed(nullptr);
  embree::Device device(handle, embree::Release());
  if (rtcGetDeviceProperty(handle, RTC_DEVICE_PROPERTY_FILTER_FUNCTION_SUPPORTED) == 0)
    throw Error("rays cannot be traced: this Embree was built without filter functions");
  return device;
}

struct LiveDevices {
  std::mutex mutex;
  std::map<Simd, std::weak_ptr<RTCDeviceTy>> by_simd;
};

bool continues_build(void* interrupt, double /*progress*/) { return !static_cast<Interrupt*>(interrupt)->is_due(); }

}  // namespace

embree::Device shared_device(Simd simd) {
  static auto* const per_process = new PerProcess<LiveDevices>();  // It must outlive static renderers.
  LiveDevices& live = per_process->get();
  const std::lock_guard lock(live.mutex);
  embree::Device device = live.by_simd[simd].lock();
  if (!device) live.by_simd[simd] = device = make_device(simd);
  return device;
}

embree::Scene make_bvh(RTCDevice device) {
  embree::Scene bvh(rtcNewScene(device));
  throw_if_failed(device);
  rtcSetSceneFlags(bvh.get(), RTC_SCENE_FLAG_ROBUST);  // No ray slips between two adjacent triangles.
  return bvh;
}

embree::Geometry make_triangles(RTCDevice device, const MeshData& mesh, const Transform& placement, bool filtered) {
  embree::Geometry geometry = make_geometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
  set_positions(device, geometry.get(), mesh.vertices(), placement);
  rtcSetSharedGeometryBuffer(geometry.get(), RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, mesh.indices().data(), 0,
                             3 * sizeof(std::uint32_t), mesh.triangle_count());
  rtcSetGeometryIntersectFilterFunction(geometry.get(), embree::Query::forward);
  if (filtered) rtcSetGeometryOccludedFilterFunction(geometry.get(), embree::Query::forward);
  rtcCommitGeometry(geometry.get());
  return geometry;
}

embree::Geometry make_instance(RTCDevice device, RTCScene blas, const Transform& placement) {
  embree::Geometry geometry = make_geometry(device, RTC_GEOMETRY_TYPE_INSTANCE);
  rtcSetGeometryInstancedScene(geometry.get(), blas);
  move_instance(geometry.get(), placement);
  return geometry;
}

void move_instance(RTCGeometry instance, const Transform& placement) {
  const Eigen::Matrix<float, 3, 4, Eigen::DontAlign> columns = placement.affine().cast<float>();
  rtcSetGeometryTransform(instance, 0, RTC_FORMAT_FLOAT3X4_COLUMN_MAJOR, columns.data());
  rtcCommitGeometry(instance);
}

void build_bvh(RTCDevice device, RTCScene bvh) {
  Interrupt interrupt = current_interrupt() != nullptr ? *current_interrupt() : Interrupt{};
  rtcSetSceneProgressMonitorFunction(bvh, continues_build, &interrupt);
  isolate_from_cancellation([&] { rtcCommitScene(bvh); });
  rtcSetSceneProgressMonitorFunction(bvh, nullptr, nullptr);
  throw_if_failed(device);
}

}  // namespace tessera
