// The inputs and outputs of deferred shading: batches of samples at any positions, in structure-of-arrays (SoA) layout.
#pragma once

#include <tessera/image.h>

#include <array>

#include "core/plain.h"
#include "core/tile.h"

namespace tessera {

// A batch holds every sample of a block, plus padding for one vector store at the end.
constexpr int batch_capacity = block_pixels * max_samples + max_lanes;

template <class T>
using PerSample = Aligned<T, batch_capacity>;
using PerSample2 = std::array<PerSample<float>, 2>;
using PerSample3 = std::array<PerSample<float>, 3>;

inline Xy sample_of(const PerSample2& values, int i) { return {values[0][i], values[1][i]}; }
inline Xyz sample_of(const PerSample3& values, int i) { return {values[0][i], values[1][i], values[2][i]}; }

struct PerSampleDifferentials {
  PerSample3 dx, dy;
};

// The ray differentials of camera rays: their change from one pixel to the next. They set the texture filter's width.
struct CameraDifferentials {
  Xyz origin_dx, origin_dy, direction_dx, direction_dy;
  // True if the lens bends straight lines. Each ray of a `SampleBatch` then has its own differentials, and the
  // values above hold only at the principal point.
  bool per_ray;
};

// Rays, and the triangles that they hit. Positions are in camera-relative world space. The samples are independent, but
// neighbours that share an instance shade faster, and those that share a triangle faster still.
struct SampleBatch {
  int count;                // A multiple of the vector width.
  PerSample<int> instance;  // `no_instance` marks an inactive sample.
  PerSample<int> triangle;
  PerSample3 origin, direction;
  CameraDifferentials differentials;

  // True for the Whitted integrator's secondary rays, which have unit directions, `RayPayloads`, and per-ray
  // differentials in place of `differentials`. The path integrator uses neither, so it leaves this false at every
  // bounce.
  bool secondary;
  PerSampleDifferentials origin_differentials, direction_derivatives;
};

// The G-buffer of a batch. Its values are undefined at inactive samples. Each reflectance is already attenuated by the
// material layers above it.
struct GBuffer {
  PerSample<float> depth;      // The surface lies at origin + depth * direction.
  PerSample3 diffuse_albedo;   // The diffuse reflectance.
  PerSample3 normal;           // The unit shading normal, on the side that the ray came from.
  PerSample<float> roughness;  // The specular lobe's perceptual roughness, or `unlit_roughness`.
  PerSample3 f0, f90;          // Reflectance at normal and grazing incidence, with multiple-scattering gain.
  PerSample3 specular_albedo;  // The directional albedo of the specular lobe.
  PerSample3 emission;         // The emitted radiance, or the colour of an unlit surface.
  PerSample<float> occlusion;  // Ambient occlusion: the fraction of the environment light that arrives.
  PerSample<float> alpha;      // Filled only in a scene with alpha blending.
};

// The value of `GBuffer::roughness` that marks an unlit surface.
constexpr float unlit_roughness = -1;

// The surface attributes that AOVs and custom shaders read.
struct Attributes {
  [[nodiscard]] RgbaFloat opaque_base_color(int i) const {
    return {base_color[0][i], base_color[1][i], base_color[2][i], 1};
  }

  PerSample3 position, normal, shading_normal;
  PerSample2 uv;
  PerSample2 pixel, motion;
  PerSample3 base_color;
  PerSample<float> roughness, metallic;
};

// The upper limit of radiance. It is far above white at any practical exposure, and low enough that sums and tone
// mapping do not overflow.
constexpr float max_radiance = 1e18f;

// The outgoing radiance of each sample, towards the origin of its ray.
struct Radiance {
  PerSample3 rgb;
  PerSample<int> unlit;  // If not 0, `rgb` is a final colour, without exposure or tone mapping.
  // If `has_transmittance` is true, `transmittance` is the fraction of the background that shows through glass. The
  // background's contribution is not part of `rgb`.
  bool has_transmittance;
  PerSample3 transmittance;
};

// Maps the samples of a batch to at most one block of pixels. For i < `pixels`, sample i belongs to pixel i. The
// remaining samples are the extra fragments of edge pixels, which show several triangles. The pixels of a block are
// ordered cell by cell.
struct SampleWeights {
  bool is_block;  // If false, the pixels are scattered.
  int pixels;     // A multiple of `pixels_per_cell`.
  int count;
  PerSample<float> coverage;  // The fraction of its pixel that the sample covers.
  PerSample<int> pixel;       // The pixel of each extra fragment.
};

}  // namespace tessera
