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

// The planes that the filter needs besides those of the signal's channels.
namespace filter_plane {
enum Id {
  position = signal_channel::count,
  inverse_footprint = position + 3,
  spare_values,  // The iterations alternate between these planes and the signal's own.
  count = spare_values + int{signal_channel::face}
};
}  // namespace filter_plane

struct ReconstructionScratch {
  // A plane holds the tile and its apron. The first and last vectors of a row also read the rows beside it, for results
  // that nothing uses, so there is a margin at both ends.
  static constexpr int side = tile_size + 2 * filter_apron, margin = max_lanes;
  static constexpr int plane_stride = side * side + margin;

  Aligned<float, margin + filter_plane::count * plane_stride> planes;
  std::array<std::unique_ptr<FilteredSignal>, signal_count> filtered;  // Each is allocated when it is first needed.
};

}  // namespace tessera
