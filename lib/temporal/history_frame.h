// The data of the temporal reprojection cache: what it stores of a frame, and what the next frame's tiles read.
#pragma once

#include <tessera/choices.h>

#include <array>
#include <vector>

#include "core/buffer.h"
#include "core/wavefront.h"
#include "scene/snapshot.h"

namespace tessera {

// The values that the history stores.
struct HistoryFormat {
  // Returns true if the history holds final radiance. Colour is the only target that matters once all light is cached.
  [[nodiscard]] bool is_radiance() const { return light == KeptLight::all && targets == KeptTargets::color; }

  // Returns the number of words that a pixel has besides its key and its light: two for each G-buffer target.
  [[nodiscard]] int target_words() const { return light == KeptLight::all ? 0 : 2 * static_cast<int>(targets); }

  friend bool operator==(const HistoryFormat&, const HistoryFormat&) = default;

  KeptLight light;
  KeptTargets targets;
};

constexpr int max_target_words = 8;

// One history buffer. Its pixels are stored row by row, padded to whole tiles.
struct HistoryFrame {
  ViewConstants view;
  XyzDouble eye;
  float exposure;
  int stride;
  Buffer<int> keys_and_light;  // Two words for each pixel: its `history_key`, and its packed, exposed light.
  std::array<Buffer<int>, max_target_words> targets;
  std::vector<float> refreshed_fractions;  // For each tile, the fraction of its blocks that needed a refresh.
};

struct Sphere {
  Xyz center;
  float radius;
};

struct ReuseJob {
  const HistoryFrame* previous;  // Null if every sample must be shaded.
  HistoryFrame* next;
  HistoryFormat format;
  bool skips_resolve;                  // True if reused samples skip the resolve of the visibility buffer.
  Xyz to_previous_origin;              // Translates this frame's camera-relative positions to the previous frame's.
  std::vector<Sphere> changed_bounds;  // Bounding spheres of what has changed.
  float max_error;                     // The allowed mean squared error of a tile, in 8-bit steps.
  unsigned frame_index;                // It rotates the order in which blocks are refreshed.
  // Interleaved rays are traced before a tile is shaded, so the blocks to refresh must be known by then. A frame that
  // has them takes the previous frame's `refreshed_fractions`, and its own measurement decides for the next frame.
  bool decides_ahead;
};

// The history of the samples of one wavefront.
struct ReprojectedSamples {
  SampleSet valid, reused;  // The samples that have a valid history, and those of them that use it.
  float disturbance;        // See `disturbance_at`.
  PerSample<int> instance;  // The batch's instances, before any sample was made idle.
  PerSample<float> depth;
  PerSample<int> nearest;  // The index of the nearest pixel in the previous frame.
  PerSample<int> age;      // The number of frames since the sample was shaded.
  PerSample3 light;
  PerSample3 untraced;  // For `KeptLight::traced`: this frame's radiance without the traced terms.
};

// Estimates how much of the view from a receiving surface a change can cover, as (radius / distance)^2. Returns 1 if
// the change touches the receiver, or can cast a shadow on it.
float disturbance_at(const Sphere& receiver, const std::vector<Sphere>& changed_bounds, const Snapshot& snapshot);

}  // namespace tessera
