// What the shader takes and what it gives: samples at any positions, with one array for each of their values.
#pragma once

#include <array>

#include "core/plain.h"
#include "core/tile.h"

namespace tessera {

// Room for every sample of a block, and for a vector written at the end.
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

// How a camera's rays change from one pixel to the next. Textures are filtered by it.
struct CameraDifferentials {
  Xyz origin_dx, origin_dy, direction_dx, direction_dy;
};

// Rays, and the triangles that they hit. Positions are in the world's axes, measured from the camera.
// Nothing ties a sample to its neighbours, but those that share an instance, or better a triangle, shade faster.
struct SampleBatch {
  int count;                // a multiple of the vector width
  PerSample<int> instance;  // `no_instance` marks an idle sample
  PerSample<int> triangle;
  PerSample3 origin, direction;
  CameraDifferentials differentials;

  // Rays that have bounced have unit directions, and each spreads in its own way.
  bool secondary;
  PerSampleDifferentials origin_differentials, direction_derivatives;
};

// The surfaces at the samples of a batch. The values of idle samples mean nothing.
// Each reflectance is what is left after the layers above it have taken their share.
struct GBuffer {
  PerSample<float> depth;      // the surface lies at origin + depth * direction
  PerSample3 diffuse_albedo;   // diffuse reflectance
  PerSample3 normal;           // of unit length, on the side that the ray came from
  PerSample<float> roughness;  // of the reflection, or `unlit_roughness`
  PerSample3 f0, f90;          // a facet's reflectance head-on and edge-on, with the gain of multiple scattering
  PerSample3 specular_albedo;  // the share of the light from all around that the facets reflect
  PerSample3 emission;         // or the colour of an unlit surface
  PerSample<float> occlusion;  // the share of the environment's light that arrives
  PerSample<float> alpha;      // only in a scene with blending
};

constexpr float unlit_roughness = -1;

// The same surfaces as the user sees them: in data outputs, and in a shader of their own.
struct Attributes {
  PerSample3 position, normal;
  PerSample2 uv;
  PerSample2 pixel, motion;
  PerSample3 base_color;
  PerSample<float> roughness, metallic;
};

// Far above white at any exposure in use, and far enough below infinity for sums and tone mapping.
constexpr float max_radiance = 1e18f;

// The light that leaves each sample along its ray.
struct Radiance {
  PerSample3 rgb;
  PerSample<int> unlit;  // if not 0, the colour is final
  bool has_through;
  PerSample3 through;  // the share of what lies behind the whole scene that shows through glass, besides `rgb`
};

// How the samples of a batch make up some pixels, at most a block's. Sample i belongs to pixel i for the first
// `pixels`; the rest are the further triangles that pixels on edges show. A block's pixels are in the order of cells.
struct SampleWeights {
  int pixels;  // a multiple of a cell's
  int count;
  PerSample<float> share;  // of its pixel's area
  PerSample<int> pixel;    // of each further sample
};

}  // namespace tessera
