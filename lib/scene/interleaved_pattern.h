// Interleaved sampling, after Keller and Heidrich: the pixels of a small square divide one set of rays among them, and
// the square repeats over the frame. A filter as wide as the square then gives every pixel the whole set.
#pragma once

#include "core/tile.h"

namespace tessera {

// The square is at most 2^max_pattern_levels pixels wide.
constexpr int max_pattern_levels = 3;
constexpr int max_lobe_density = 4;

// A pixel's phase is its number within the square, in Morton order.
struct InterleavedPattern {
  // Each 4 x 4 pixels trace `environment_rays` directions together. A smaller square blurs less. It has enough
  // directions if the rays are many, or if the frame is so small that the bands between them hardly show.
  static InterleavedPattern of(int environment_rays, Size frame) {
    constexpr double small_frame = 400 * 400;
    const int levels = environment_rays >= 2048                                  ? 1
                       : environment_rays >= 512 || area_of(frame) < small_frame ? 2
                                                                                 : max_pattern_levels;
    return {levels, environment_rays >= 512 ? max_lobe_density : 1};
  }

  [[nodiscard]] constexpr int side() const { return 1 << levels; }
  [[nodiscard]] constexpr int phases() const { return side() * side(); }

  // Returns the number of directions that the square needs, if 4 x 4 pixels trace `rays`.
  [[nodiscard]] constexpr int directions_for(int rays) const { return divide_up(rays * phases(), pixels_per_cell); }

  [[nodiscard]] constexpr Point position_of(int phase) const {
    Point position{0, 0};
    for (int bit = 0; bit < levels; ++bit) {
      position.x |= (phase >> 2 * bit & 1) << bit;
      position.y |= (phase >> (2 * bit + 1) & 1) << bit;
    }
    return position;
  }

  // Returns the first of the directions that a phase traces, which takes every `phases()`-th from there on. The bits
  // are reversed, so that the strata of 2 x 2 and of 4 x 4 pixels are evenly spaced too.
  [[nodiscard]] constexpr int stratum_of(int phase) const {
    int stratum = 0;
    for (int bit = 0; bit < 2 * levels; ++bit) stratum = stratum << 1 | (phase >> bit & 1);
    return stratum;
  }

  int levels = max_pattern_levels;
  // Lobes always use the largest square, since they blur no more than their roughness does. This multiplies their rays.
  int lobe_density = 1;
};

}  // namespace tessera
