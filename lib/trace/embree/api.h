// All that differs between Embree 3 and Embree 4, and owners for its handles.
#pragma once

#if TESSERA_EMBREE == 4
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

#include <memory>

namespace tessera::embree {

struct Release {
  void operator()(RTCDevice device) const { rtcReleaseDevice(device); }
  void operator()(RTCScene scene) const { rtcReleaseScene(scene); }
  void operator()(RTCGeometry geometry) const { rtcReleaseGeometry(geometry); }
};

using Device = std::unique_ptr<RTCDeviceTy, Release>;
using Scene = std::unique_ptr<RTCSceneTy, Release>;
using Geometry = std::unique_ptr<RTCGeometryTy, Release>;

// The types and calls for a number of rays at once.
template <int Width>
struct Packet;

template <>
struct Packet<1> {
  using RayHit = RTCRayHit;
  static void intersect(const int* /*valid*/, auto... arguments) { rtcIntersect1(arguments...); }
  static void occluded(const int* /*valid*/, auto... arguments) { rtcOccluded1(arguments...); }
};

template <>
struct Packet<4> {
  using RayHit = RTCRayHit4;
  static constexpr auto intersect = rtcIntersect4;
  static constexpr auto occluded = rtcOccluded4;
};

template <>
struct Packet<8> {
  using RayHit = RTCRayHit8;
  static constexpr auto intersect = rtcIntersect8;
  static constexpr auto occluded = rtcOccluded8;
};

template <>
struct Packet<16> {
  using RayHit = RTCRayHit16;
  static constexpr auto intersect = rtcIntersect16;
  static constexpr auto occluded = rtcOccluded16;
};

// GCC miscompiles Embree's loop for coherent shadow rays with AVX-512, as in Debian 12's package: it stores a mask as
// 16 bits, reads it as 64, and may never end.
constexpr bool shadows_can_cohere(int width) { return width < 16; }

// One call into Embree. Geometries have `Query::forward` as their filter, and so reach the filter of each query.
class Query {
 public:
  using Filter = void (*)(void* user, const RTCFilterFunctionNArguments& candidates);

  Query(Filter filter, void* user, bool coherent) : filter_(filter), user_(user), coherent_(coherent) {}

  static void forward(const RTCFilterFunctionNArguments* candidates) {
    const auto* query = reinterpret_cast<const Query*>(candidates->context);
    query->filter_(query->user_, *candidates);
  }

#if TESSERA_EMBREE == 4
  template <int Width>
  void intersect(const int* valid, RTCScene scene, typename Packet<Width>::RayHit& packet) {
    RTCIntersectArguments arguments;
    rtcInitIntersectArguments(&arguments);
    Packet<Width>::intersect(valid, scene, &packet, start(arguments));
  }

  template <int Width>
  void occluded(const int* valid, RTCScene scene, typename Packet<Width>::RayHit& packet) {
    RTCOccludedArguments arguments;
    rtcInitOccludedArguments(&arguments);
    Packet<Width>::occluded(valid, scene, &packet.ray, start(arguments));
  }

 private:
  template <class Arguments>
  Arguments* start(Arguments& arguments) {
    rtcInitRayQueryContext(&context_);
    arguments.context = &context_;
    arguments.flags = coherent_ ? RTC_RAY_QUERY_FLAG_COHERENT : RTC_RAY_QUERY_FLAG_INCOHERENT;
    return &arguments;
  }

  RTCRayQueryContext context_;  // first, so that its address is the query's
#else
  template <int Width>
  void intersect(const int* valid, RTCScene scene, typename Packet<Width>::RayHit& packet) {
    Packet<Width>::intersect(valid, scene, start(), &packet);
  }

  template <int Width>
  void occluded(const int* valid, RTCScene scene, typename Packet<Width>::RayHit& packet) {
    Packet<Width>::occluded(valid, scene, start(), &packet.ray);
  }

 private:
  RTCIntersectContext* start() {
    rtcInitIntersectContext(&context_);
    context_.flags = coherent_ ? RTC_INTERSECT_CONTEXT_FLAG_COHERENT : RTC_INTERSECT_CONTEXT_FLAG_INCOHERENT;
    return &context_;
  }

  RTCIntersectContext context_;  // first, so that its address is the query's
#endif
  Filter filter_;
  void* user_;
  bool coherent_;
};

}  // namespace tessera::embree
