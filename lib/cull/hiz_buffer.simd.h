#pragma once

#include <algorithm>
#include <limits>

#include "core/tile.simd.h"
#include "cull/hiz_buffer.h"

TESSERA_SIMD_BEGIN

// Writes a tile's patches into a grid. With `merge`, a patch that is farther there stays as it is.
template <int Samples>
void measure_patches(const VisibilityTile& visibility, Size frame, bool merge, DepthGrid& grid) {
  const Point tile = visibility.corner;
  for (int y = 0; y < std::min(tile_size, frame.height - tile.y); y += patch_size) {
    for (int x = 0; x < std::min(tile_size, frame.width - tile.x); x += patch_size) {
      const int at = (tile.y + y) / patch_size * grid.size.width + (tile.x + x) / patch_size;
      if ((visibility.drawn_blocks >> (y / block_size * 4 + x / block_size) & 1) == 0) {
        grid.nearness[at] = open_patch;
        grid.instance[at] = no_instance;
        continue;
      }
      Float least = merge ? grid.nearness[at] : std::numeric_limits<float>::max();
      for (int i = 0; i < 4; ++i) {
        const Point corner{x + i % 2 * cell_size, y + i / 2 * cell_size};
        for (const CellSamples& cell : std::span(visibility.cell<Samples>(corner), Samples)) {
          for (int first = 0; first < children; first += lanes) {
            const Mask in_frame = (child_columns(first) < frame.width - tile.x - corner.x) &
                                  (child_rows(first) < frame.height - tile.y - corner.y);
            const Float nearness =
                select(load(&cell.instance[first]) == no_instance, open_patch, load(&cell.nearness[first]));
            least = select(in_frame, min(least, nearness), least);
          }
        }
      }
      grid.nearness[at] = min_lane(least);
      grid.instance[at] = visibility.cell<Samples>({x, y})->instance[children - 1];
    }
  }
}

TESSERA_SIMD_END
