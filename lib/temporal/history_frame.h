// What render-target reuse keeps of a frame, and what the tiles of the next one are told about it.
#pragma once

#include <tessera/choices.h>

#include <array>
#include <vector>

#include "core/buffer.h"
#include "core/wavefront.h"
#include "scene/snapshot.h"

namespace tessera {

// Which values go from frame to frame.
struct HistoryFormat {
  // Kept light needs no target but the colour. With that, it is kept as finished radiance.
  [[nodiscard]] bool is_radiance() const { return light == KeptLight::all && targets == KeptTargets::color; }

  // The words of a pixel beyond its key and its light: two for each target.
  [[nodiscard]] int target_words() const { return light == KeptLight::all ? 0 : 2 * static_cast<int>(targets); }

  friend bool operator==(const HistoryFormat&, const HistoryFormat&) = default;

  KeptLight light;
  KeptTargets targets;
};

constexpr int max_target_words = 8;

// Its pixels lie row by row, padded to whole tiles.
struct HistoryFrame {
  View view;
  XyzDouble eye;
  float exposure;
  int stride;
  Buffer<int> keys_and_light;  // each pixel's key, and its exposed light
  std::array<Buffer<int>, max_target_words> targets;
};

struct Sphere {
  Xyz center;
  float radius;
};

struct ReuseJob {
  const HistoryFrame* previous;  // null if all must be shaded
  HistoryFrame* next;
  HistoryFormat format;
  bool skips_resolve;                  // for the samples that are reused
  Xyz to_previous_origin;              // from this frame's world to the past one's
  std::vector<Sphere> changed_bounds;  // around what has changed
  float max_error;                     // of a tile: the mean square, in 8-bit steps
  unsigned frame_index;                // counts frames
};

// What the last frame knew of the samples of one wave.
struct ReprojectedSamples {
  SampleSet valid, reused;  // the second lie among the first
  float disturbance;        // see `disturbance_at`
  PerSample<int> instance;  // as in the batch, before any of its samples were made idle
  PerSample<float> depth;
  PerSample<int> nearest;  // of the past frame's pixels
  PerSample<int> age;      // frames since it was shaded
  PerSample3 light;
  PerSample3 untraced;  // this frame's radiance before rays, if only their light is kept
};

// How much of the view from a patch of surface a change can fill, as the square of its radius over its distance. It is
// 1 if the change touches the patch, or can shade it.
float disturbance_at(const Sphere& receiver, const std::vector<Sphere>& changed_bounds, const Snapshot& snapshot);

}  // namespace tessera
