// The edge-stopping functions, which say whether two points may share a signal.
#pragma once

#include "core/math.simd.h"
#include "interleaved/reconstruction.h"
#include "post/atrous.simd.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// Returns one over the width of a pixel at a depth, in scene units.
TESSERA_INLINE Float inverse_footprint_at(const ViewConstants& view, Float depth) {
  return (view.perspective ? 1.0f / depth : Float(1.0f)) * (1 / view.pixel_size());
}

// In the next two functions, `offset` leads from one point to the other. Its unit is their distance on the screen,
// measured in the scene at the first point's depth.

// Returns how well the second point lies in the plane of the first. A looser test pools more pixels of a curved
// surface, and blurs more across small steps.
TESSERA_INLINE Float in_plane(const Float3& face, const Float3& offset) {
  return ramp(abs(dot(face, offset)), 1.2f, 0.5f);
}

// Returns whether no large step in depth lies between the points.
TESSERA_INLINE Float adjacent(const Float3& offset) { return ramp(dot(offset, offset), 25.0f, 9.0f); }

// Returns how well two geometric normals agree. It is 0 across a crease of 60 degrees.
TESSERA_INLINE Float same_orientation(const Float3& face, const Float3& other) {
  return ramp(dot(face, other), 0.5f, 0.85f);
}

// Returns how much two lobes overlap. See `signal_channel::sharpness`.
TESSERA_INLINE Float lobe_overlap(const Float3& normal, const Float3& other, Float sharpness) {
  return saturate(1.0f - dot(normal - other, normal - other) * sharpness);
}

// ---- The `Edges` of `atrous_iteration` for each kind of signal. A greater `least_weight` leaves less noise where few
// neighbours are alike, as on foliage and on normal maps, and blurs more there.

// The ground is one plane. The filter also carries its shadow into the pixels whose centres show something else.
struct GroundEdges {
  [[nodiscard]] TESSERA_INLINE static Float least_weight(int /*at*/) { return 0.0f; }
  [[nodiscard]] TESSERA_INLINE static Mask covers(int /*at*/) { return first_lanes(lanes); }
  [[nodiscard]] TESSERA_INLINE static auto around(int /*at*/, int /*step*/) {
    return [](int /*other*/) TESSERA_LAMBDA { return Affinity{1.0f, 1.0f}; };
  }
};

struct SurfaceEdges {
  [[nodiscard]] TESSERA_INLINE static Float least_weight(int /*at*/) { return 2.5f; }
  [[nodiscard]] TESSERA_INLINE Mask covers(int at) const {
    return max_component(abs(load(planes, signal_channel::face, at))) > 0.0f;
  }

  [[nodiscard]] TESSERA_INLINE auto around(int at, int step) const {
    return [this, position = load(planes, filter_plane::position, at), face = load(planes, signal_channel::face, at),
            scale = load(planes[filter_plane::inverse_footprint] + at) *
                    (1 / static_cast<float>(step))](int other) TESSERA_LAMBDA {
      const Float3 offset = (load(planes, filter_plane::position, other) - position) * scale;
      const Float alike = in_plane(face, offset) * same_orientation(face, load(planes, signal_channel::face, other));
      return Affinity{alike, max(alike, adjacent(offset))};
    };
  }

  Planes planes;
};

// A lobe is shared only as far as it blurs the scene anyway, and only with lobes that point the same way. If
// that leaves too few rays, it takes more from the rest of its surface.
struct LobeEdges : SurfaceEdges {
  [[nodiscard]] TESSERA_INLINE Float least_weight(int at) const {
    return load(planes[signal_channel::needed_rays] + at) * 0.16f;
  }
  [[nodiscard]] TESSERA_INLINE auto around(int at, int step) const {
    return [this, surface = SurfaceEdges::around(at, step), normal = load(planes, signal_channel::normal, at),
            sharpness = load(planes[signal_channel::sharpness] + at),
            radius = load(planes[signal_channel::radius] + at),
            inverse_step = 1 / static_cast<float>(step)](int other) TESSERA_LAMBDA {
      const Float alike = surface(other).alike;
      const Float within = ramp(min(radius, load(planes[signal_channel::radius] + other)) * inverse_step, 0.5f, 1.5f);
      const Float overlap = lobe_overlap(normal, load(planes, signal_channel::normal, other),
                                         max(sharpness, load(planes[signal_channel::sharpness] + other)));
      constexpr float beyond_radius = 0.4f;
      return Affinity{alike * within * overlap, alike * mix(within, 1.0f, beyond_radius)};
    };
  }
};

TESSERA_SIMD_END
