// A batch on its way through the shader, with all that rays need in order to leave its surfaces and come back.
#pragma once

#include <array>
#include <cstdint>

#include "core/batch.h"

namespace tessera {

// Where the rays of a batch touch their surfaces. Only frames with traced light or glass have these.
struct SurfaceInteractions {
  // Lifted off the surface, so that rounding cannot put it behind: by `margin` along `face`, and by `retreat` margins
  // back along the ray, which clears the other wall of a corner.
  static constexpr float retreat = 4;
  PerSample3 position;
  PerSample3 face;  // the triangle's unit normal, on the side that the ray came from
  PerSample<float> margin;
  PerSample<float> terminator_offset;  // how far above the triangle the smooth surface lies that its normals describe

  PerSampleDifferentials position_differentials, normal_differentials;  // only if rays can bounce

  bool has_glass;
  PerSample3 transmitted;  // the colour of glass; the rest means nothing where this is black
  PerSample<float> ior;
  PerSample<int> side;  // one of those below
  PerSample3 absorption;
  PerSample<float> thickness;  // in scene units
};

constexpr int thin_wall = 0, outside_volume = 1, inside_volume = 2;

// What ties each bounced ray to the sample that sent it.
struct RayPayloads {
  PerSample<int> parent;        // the number of its wave times `batch_capacity`, plus its own
  PerSample<float> share;       // among the rays of its lobe
  PerSample3 absorption;        // of what it travels through
  PerSample<float> importance;  // the share of its lobe's light that reaches the camera
  PerSample<float> sharpness;   // 1 over the number of rays that its pixel's lobes have split into so far
  PerSample<int> turn;          // differs among those
};

// The reflection or the refraction at each sample.
struct LobeWeights {
  PerSample3 weight;            // on the light that its rays bring
  PerSample<float> importance;  // as in `RayPayloads`
  PerSample<float> rays;        // at least 1; the last one counts by the fraction
};

// What the rays of one kind bring to each sample. For a shadow, the first three channels are the share of the light
// that arrives. For a bounce they are exposed radiance, and the next three are as `Radiance::through`.
using IncomingRadiance = std::array<PerSample<float>, 6>;

// Some of a batch's samples: 16 bits for each 16 of them.
struct SampleSet {
  [[nodiscard]] bool empty() const {
    unsigned any = 0;
    for (const std::uint16_t group : bits) any |= group;
    return any == 0;
  }
  // The bits from sample `at` to the end of its group.
  [[nodiscard]] unsigned from(int at) const { return bits[at / pixels_per_cell] >> (at % pixels_per_cell); }
  [[nodiscard]] bool has_any(int at, int count) const { return (from(at) & ((1u << count) - 1)) != 0; }
  void remove(int at, unsigned some) { bits[at / pixels_per_cell] &= ~(some << (at % pixels_per_cell)); }
  void add(int at, unsigned more) { bits[at / pixels_per_cell] |= more << (at % pixels_per_cell); }

  std::array<std::uint16_t, batch_capacity / pixels_per_cell> bits;
};

// What the G-buffer has no room for, since few materials have it.
struct MaterialLayers {
  SampleSet where;                                     // elsewhere, the rest means nothing
  PerSample<float> coat, coat_albedo, coat_roughness;  // a factor on its lobe, and as `GBuffer::specular_albedo`
  PerSample3 coat_normal;
  PerSample3 sheen;
  PerSample<float> sheen_albedo, sheen_roughness;
  PerSample<float> anisotropy;
  PerSample3 along;  // the unit tangent in which highlights are stretched
};

// Shadow rays are traced for this many lights before the light loop runs over them. A larger group sets up the BSDF
// less often, and makes a wavefront larger.
constexpr int shadow_group_size = 4;

struct Wavefront {
  SampleBatch batch;
  SampleWeights shares;  // of camera rays
  RayPayloads payloads;  // of bounced ones
  GBuffer gbuffer;
  MaterialLayers layers;
  SurfaceInteractions interactions;
  Radiance radiance;

  // For one kind of traced light at a time.
  SampleSet wanted;  // the samples that it can reach
  SampleSet chosen;  // those that a bounce is traced from next
  LobeWeights lobes;
  IncomingRadiance incoming;

  std::array<PerSample3, shadow_group_size> light_visibility;  // The transmittance towards each light of a group.
  int block;  // The block of the tile from which the camera samples were collected.
};

// From a value of one wave to the same value of the next in an array.
constexpr int wavefront_words = sizeof(Wavefront) / sizeof(float);

}  // namespace tessera
