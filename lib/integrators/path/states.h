// The state of the paths that one thread traces together: a wave of several samples in each pixel of a block.
#pragma once

#include <cstdint>
#include <optional>

#include "core/batch.h"

namespace tessera {

// A larger wave fills the vectors of its last bounces better, and takes more of the cache.
constexpr int samples_per_wave = 16;

// The film takes samples in groups of this many. A frame that is cut between two groups has the very same pixels.
constexpr int samples_per_group = 4;

template <class T>
using PerPath = Aligned<T, samples_per_wave * block_pixels + max_lanes>;

// The settings of the path integrator.
struct PathOptions {
  std::uint32_t seed = 0;
  int max_depth = 0;
  std::optional<float> max_indirect{};  // The firefly clamp, in radiance after exposure.
  std::optional<float> noise_target{};
  bool guides = false;  // True if the paths record what a denoiser needs.
};

// Some consecutive samples of each pixel of a block.
struct PathTask {
  Point corner;
  int first, count;
};

// The states of some paths. A path's words are adjacent in groups of four, so that paths can be read in any order.
using PathStates = std::array<PerPath<Xyzw>, 4>;

// Some of the paths of a `PathStates`, each with a key by which it is sorted.
struct PathList {
  int count;
  PerPath<int> paths, keys;
};

// The shadow rays of one wavefront to one kind of light.
struct ShadowQueue {
  std::array<PerSample<Xyzw>, 3> rays;  // Each has its origin and end, its direction and slot, and its radiance.
  int count;
  PerSample<int> samples;  // The indices of the rays, which are those of their samples in the wavefront.
};

// What each path has found, by its slot. Paths add to these in any order, so a path's values are adjacent.
struct PathSamples {
  using Values = PerPath<Xyzw>;

  Values scattered;  // The radiance that has been reflected or transmitted at least once.
  Values emitted;    // The radiance that the camera sees directly, and then 1 if the path covers a lit sample.
  Values unlit;      // The colour of an unlit surface that the camera sees, and then the first hit's distance.
  // The transmittance to the background, or its radiance if it is a map. Then comes 1 if no glass is in between.
  Values background;
  Values on_ground;  // The point at which the path meets the ground, and then 1 if it does.
  Values albedo, normal;
};

struct PathScratch {
  std::array<PathStates, 2> states;  // The paths before and after a bounce.
  PathList live;                     // The paths that have a ray to trace. The key is its direction.
  PathList hit;                      // The paths whose rays have hit a surface. The key is its instance.
  PerPath<int> hit_triangles;
  PerPath<int> order;           // The entries of one of the lists, sorted.
  PerSample<int> shaded_paths;  // The path at each sample of the wavefront.
  ShadowQueue to_delta_lights, to_emitters, to_environment;
  PathSamples samples;
};

}  // namespace tessera
