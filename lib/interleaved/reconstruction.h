// One thread's working memory for filtering the signals of a tile.
#pragma once

#include <array>
#include <memory>

#include "interleaved/signal_buffer.h"
#include "scene/interleaved_pattern.h"

namespace tessera {

// The filter reads less than this many pixels beyond a tile.
constexpr int filter_apron = 1 << max_pattern_levels;

// A filtered signal of one tile, row by row. Samples gather from it, so each pixel has its values in groups of four.
struct FilteredSignal {
  using Texels = Aligned<Xyzw, signal_plane_size>;

  Texels position_and_weight, face, normal_and_sharpness;
  Texels first, second;  // They are divided by the weight.
};

struct ReconstructionScratch {
  // A plane holds the tile and its apron. The first and last vectors of a row also read the rows beside it, for results
  // that nothing uses, so there is a margin at both ends.
  static constexpr int side = tile_size + 2 * filter_apron, margin = max_lanes;
  static constexpr int plane_stride = side * side + margin;

  // The planes of the guides follow those of the signal's channels, and then come the results of every other iteration.
  enum PlaneId {
    position = signal_channel::count,
    inverse_footprint = position + 3,
    spare_values,
    plane_count = spare_values + signal_channel::face
  };

  Aligned<float, margin + plane_count * plane_stride> planes;
  std::array<std::unique_ptr<FilteredSignal>, signal_count> filtered;  // Each is allocated when it is first needed.
};

}  // namespace tessera
