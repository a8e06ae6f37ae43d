#pragma once

#include <algorithm>
#include <limits>

#include "core/tile.simd.h"
#include "cull/hiz_buffer.h"

TESSERA_SIMD_BEGIN

// Downsamples a tile's depth into the Hi-Z buffer. With `merge`, a texel that is already farther keeps its depth.
template <int Samples>
void write_hiz(const VisibilityBuffer& visibility, Size frame, bool merge, HiZBuffer& hiz) {
  const Point tile = visibility.corner;
  for (int y = 0; y < std::min(tile_size, frame.height - tile.y); y += hiz_texel_size) {
    for (int x = 0; x < std::min(tile_size, frame.width - tile.x); x += hiz_texel_size) {
      const int at = (tile.y + y) / hiz_texel_size * hiz.size.width + (tile.x + x) / hiz_texel_size;
      if ((visibility.drawn_blocks >> (y / block_size * 4 + x / block_size) & 1) == 0) {
        hiz.reversed_z[at] = no_occluder;
        hiz.instance[at] = no_instance;
        continue;
      }
      Float farthest = merge ? hiz.reversed_z[at] : std::numeric_limits<float>::max();
      for (int i = 0; i < 4; ++i) {
        const Point corner{x + i % 2 * cell_size, y + i / 2 * cell_size};
        for (const CellSamples& cell : std::span(visibility.cell<Samples>(corner), Samples)) {
          for (int first = 0; first < pixels_per_cell; first += lanes) {
            const Mask in_frame = (child_columns(first) < frame.width - tile.x - corner.x) &
                                  (child_rows(first) < frame.height - tile.y - corner.y);
            const Float reversed_z =
                select(load(&cell.instance[first]) == no_instance, no_occluder, load(&cell.reversed_z[first]));
            farthest = select(in_frame, min(farthest, reversed_z), farthest);
          }
        }
      }
      hiz.reversed_z[at] = min_lane(farthest);
      hiz.instance[at] = visibility.cell<Samples>({x, y})->instance[pixels_per_cell - 1];
    }
  }
}

TESSERA_SIMD_END
