// A wavefront: a batch of samples, and all the state that shading it and tracing its secondary rays need.
#pragma once

#include <array>
#include <cstdint>

#include "core/batch.h"

namespace tessera {

// The geometry at each hit of a batch. It is filled only in frames with traced light or with glass.
struct SurfaceInteractions {
  // `position` is the origin of spawned rays. To prevent self-intersection it is offset by `error_bound` along
  // `geometric_normal`, and by `backoff_factor` times `error_bound` back along the incoming ray. The second offset
  // clears the other wall of a corner.
  static constexpr float backoff_factor = 4;
  PerSample3 position;
  PerSample3 geometric_normal;  // The triangle's unit normal, on the side that the ray came from.
  // The greatest distance by which rounding can move the hit off the surface that the tracer holds.
  PerSample<float> error_bound;
  // The shadow-terminator offset: the height above the triangle of the smooth surface that its vertex normals describe.
  // It is negative for a surface with diffuse transmission, and is then the height of a point on the far side.
  PerSample<float> terminator_offset;

  PerSample<int> receives_shadows;  // See `Instance`.

  // These are filled only if the frame has secondary rays, or antialiased shadows.
  PerSampleDifferentials position_differentials, normal_differentials;
  PerSample3 probe_position;  // With antialiased shadows, the origin of a camera sample's first shadow ray.

  // The arrays below are valid only if `has_glass` is true, and the later ones only where the first is not black.
  bool has_glass;
  PerSample3 transmission_color;  // The weight of the transmission lobe.
  PerSample<float> ior;
  PerSample<int> boundary;                   // `thin_wall`, `outside_volume` or `inside_volume`.
  PerSample3 absorption;                     // See `MaterialData::absorption`.
  PerSample<float> thickness;                // The volume's thickness in scene units.
  PerSample<float> dispersion, nominal_ior;  // With dispersion, `ior` becomes that of a ray's wavelength.
  bool has_dispersion;                       // If it is false, no sample has any.
};

// The kinds of glass boundary: a thin-walled surface, or a volume that the ray hits from outside or from inside.
constexpr int thin_wall = 0, outside_volume = 1, inside_volume = 2;

// The payload of each secondary ray, which links the ray to the parent sample that spawned it. Camera samples have only
// the last four members.
struct RayPayloads {
  PerSample<int> parent;        // The parent's wavefront index times `batch_capacity`, plus its sample index.
  PerSample<float> weight;      // The ray's weight among the rays of its lobe. These weights sum to 1.
  PerSample3 absorption;        // The absorption coefficient of the medium that the ray travels through.
  PerSample<float> importance;  // The fraction of the lobe's radiance that reaches the camera.
  // One over the number of rays into which the path has split so far. It is 1 along a chain of perfect mirrors.
  PerSample<float> split_fraction;
  // An offset that differs between the rays of a split path, so that they choose different environment samples.
  PerSample<int> sample_offset;
  // The fraction of the environment that a glossy lobe reflects unless it is traced. It follows from the ambient
  // occlusion of the camera's sample, since the few rays of a secondary hit would leave black spots in metal.
  PerSample<float> specular_occlusion;
};

// The reflection or refraction lobe that is being traced, at each sample.
struct LobeWeights {
  PerSample3 weight;             // The factor on the radiance that the lobe's rays return.
  PerSample<float> importance;   // The `RayPayloads::importance` of the lobe's rays.
  PerSample<float> needed_rays;  // The number of rays that the lobe needs, if its neighbours share them.
  PerSample<float> blur_area;    // The number of pixels over which the lobe blurs a distant scene. It may be 0.
  PerSample<float> ray_count;    // The number of parts into which the rays divide the lobe, at least 1.
  // The sample's own rays: their number, of which a fractional part is the relative weight of the last ray, and the
  // index of the first among the `microfacet_slopes`.
  PerSample<float> traced_rays;
  PerSample<int> first_ray;
  PerSample<float> inverse_distance;  // The mean over the rays of one over the distance to their hits.
};

// The result of the rays of one lighting term, at each sample. For shadow rays, the first three channels are the
// transmittance towards the light. For secondary rays they are radiance times exposure, and the last three channels are
// the transmittance of the rays that leave the scene, as in `Radiance::transmittance`.
using IncomingRadiance = std::array<PerSample<float>, 6>;

// A subset of a batch's samples, as one 16-bit mask for each group of 16 samples.
struct SampleSet {
  [[nodiscard]] bool empty() const {
    unsigned any = 0;
    for (const std::uint16_t group : bits) any |= group;
    return any == 0;
  }
  // Returns the bits from sample `at` to the end of its group.
  [[nodiscard]] unsigned from(int at) const { return bits[at / pixels_per_cell] >> (at % pixels_per_cell); }
  [[nodiscard]] bool has_any(int at, int count) const { return (from(at) & ((1u << count) - 1)) != 0; }
  void remove(int at, unsigned some) { bits[at / pixels_per_cell] &= ~(some << (at % pixels_per_cell)); }
  void remove(const SampleSet& others) {
    for (std::size_t i = 0; i < bits.size(); ++i) bits[i] &= ~others.bits[i];
  }
  void add(int at, unsigned more) { bits[at / pixels_per_cell] |= more << (at % pixels_per_cell); }

  std::array<std::uint16_t, batch_capacity / pixels_per_cell> bits;
};

// Clearcoat, sheen, anisotropy and diffuse transmission. They are kept out of the G-buffer because few materials have
// them.
struct MaterialLayers {
  // The samples that have layers. The other members are undefined at all other samples.
  SampleSet present;
  // The clearcoat lobe's weight, its directional albedo (see `GBuffer::specular_albedo`) and its roughness.
  PerSample<float> coat, coat_albedo, coat_roughness;
  PerSample3 coat_normal;
  PerSample3 sheen;
  PerSample<float> sheen_albedo, sheen_roughness;
  PerSample<float> anisotropy;
  PerSample3 anisotropy_tangent;  // The unit tangent along which highlights are stretched.
  PerSample3 translucency;        // The albedo of diffuse transmission.
};

// Shadow rays are traced for this many lights before the light loop runs over them. A larger group sets up the BSDF
// less often, and makes a wavefront larger.
constexpr int shadow_group_size = 4;

struct Wavefront {
  SampleBatch batch;
  SampleWeights sample_weights;  // Valid for camera rays.
  RayPayloads payloads;
  GBuffer gbuffer;
  MaterialLayers layers;
  SurfaceInteractions interactions;
  Radiance radiance;

  // The state of the lighting term that is being traced: one light's shadows, or one lobe.
  SampleSet wanted;  // The samples to which the term can contribute.
  SampleSet chosen;  // The samples that spawn secondary rays next.
  LobeWeights lobes;
  IncomingRadiance incoming;

  std::array<PerSample3, shadow_group_size> light_visibility;  // The transmittance towards each light of a group.
  int block;  // The block of the tile from which the camera samples were collected.
};

// The stride of an array of wavefronts in 32-bit words, for gathers across wavefronts.
constexpr int wavefront_words = sizeof(Wavefront) / sizeof(float);

}  // namespace tessera
