// A wrapper for the differences between Embree 3 and Embree 4, and RAII owners for Embree's handles.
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

using Device = std::shared_ptr<RTCDeviceTy>;
using Scene = std::unique_ptr<RTCSceneTy, Release>;
using Geometry = std::unique_ptr<RTCGeometryTy, Release>;

// Embree's types and functions for a packet of `Width` rays.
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
constexpr bool supports_coherent_shadow_rays(int width) { return width < 16; }

// One ray query, with its own any-hit filter. Every geometry has `Query::forward` as its filter function, which calls
// the filter of the current query.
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

  RTCRayQueryContext context_;  // This member comes first, so that `forward` can cast its address to the query.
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

  RTCIntersectContext context_;  // This member comes first, so that `forward` can cast its address to the query.
#endif
  Filter filter_;
  void* user_;
  bool coherent_;
};

}  // namespace tessera::embree
