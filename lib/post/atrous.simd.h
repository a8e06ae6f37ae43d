// The edge-avoiding à-trous wavelet filter of Dammertz and others, with a kernel of 3 x 3 taps.
//
// The kernel is (1 2 1) along each axis, and the step doubles from one iteration to the next. After n iterations, all
// positions in a square of 2^n pixels therefore have the same total weight, which cancels any pattern of that period.
//
// The values are homogeneous: the first channel is a weight, and the others are premultiplied by it. The filter only
// adds, so a pixel's weight says afterwards how many samples it has found, and a pixel without samples has weight 0.
#pragma once

#include <array>

#include "core/math.simd.h"
#include "core/planes.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// What an edge-stopping function says of a neighbour, each from 0 to 1.
struct Affinity {
  Float alike;   // The neighbour has the same signal, apart from noise.
  Float nearby;  // The neighbour is better than nothing. It is at least `alike`.
};

TESSERA_INLINE Float3 load(const Planes& planes, int first, int at) {
  return {load(planes[first] + at), load(planes[first + 1] + at), load(planes[first + 2] + at)};
}

TESSERA_INLINE void store(const Float3& value, const Planes& planes, int first, int at) {
  store(value.x, planes[first] + at);
  store(value.y, planes[first + 1] + at);
  store(value.z, planes[first + 2] + at);
}

// One iteration over `window`, whose width is rounded up to whole vectors. The taps reach `step` pixels beyond it.
//
// `edges.covers(at)` returns the pixels of the vector at offset `at` that take part. `edges.around(at, step)` returns
// a function from the offset of a vector of neighbours to their `Affinity`.
//
// If the neighbours that are alike would leave a pixel with less than `step` times `edges.least_weight(at)`, those
// that are nearby make up for it.
template <int Channels, class Edges>
void atrous_iteration(const Edges& edges, int step, const Window& window, const Planes& from, const Planes& to) {
  const int down = step * from.row_stride;
  const std::array offsets{-step, step, -down, down, -down - step, -down + step, down - step, down + step};
  constexpr std::array kernel{0.5f, 0.5f, 0.5f, 0.5f, 0.25f, 0.25f, 0.25f, 0.25f};

  for (int y = window.top; y < window.bottom; ++y) {
    for (int x = window.left; x < window.right; x += lanes) {
      const int at = y * from.row_stride + x;
      const Mask covered = edges.covers(at);
      if (none(covered)) {
        for (int c = 0; c < Channels; ++c) store(Float(0.0f), to[c] + at);
        continue;
      }

      // Weigh the neighbours.
      const auto affinity_of = edges.around(at, step);
      std::array<Affinity, kernel.size()> affinities;
      Float alike = load(from[0] + at), nearby = alike;
      for (std::size_t tap = 0; tap < kernel.size(); ++tap) {
        affinities[tap] = affinity_of(at + offsets[tap]);
        const Float weight = load(from[0] + at + offsets[tap]) * kernel[tap];
        alike += affinities[tap].alike * weight;
        nearby += affinities[tap].nearby * weight;
      }
      const Float shortfall =
          saturate((edges.least_weight(at) * static_cast<float>(step) - alike) / (nearby - alike + 1e-6f));

      // Add them up.
      std::array<Float, Channels> sums;
      for (int c = 0; c < Channels; ++c) sums[c] = load(from[c] + at);
      for (std::size_t tap = 0; tap < kernel.size(); ++tap) {
        const Float weight = mix(affinities[tap].alike, affinities[tap].nearby, shortfall) * kernel[tap];
        for (int c = 0; c < Channels; ++c) sums[c] += load(from[c] + at + offsets[tap]) * weight;
      }
      for (int c = 0; c < Channels; ++c) store(select(covered, sums[c], 0.0f), to[c] + at);
    }
  }
}

TESSERA_SIMD_END
