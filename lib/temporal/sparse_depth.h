#pragma once

#include <tessera/image.h>

#include <vector>

#include "core/tile.h"

namespace tessera {

// A sparse grid of a frame's depth: the first pixel of each block, row by row.
struct SparseDepth {
  struct Sample {
    float reversed_z;
    int instance;
  };

  void reset(Size frame_size, bool is_perspective) {
    frame = frame_size;
    perspective = is_perspective;
    grid = {divide_up(frame.width, block_size), divide_up(frame.height, block_size)};
    samples.assign(static_cast<std::size_t>(area_of(grid)), {0, no_instance});
  }

  // `sample_at_block` returns the sample of each block of the tile at `corner`.
  void set_tile(Point corner, const auto& sample_at_block) {
    for (int block = 0; block < blocks_per_tile; ++block) {
      const auto [x, y] = child_corner({corner.x / block_size, corner.y / block_size}, block, 1);
      if (x < grid.width && y < grid.height) samples[y * grid.width + x] = sample_at_block(block);
    }
  }

  void set_tile(const VisibilityBuffer& visibility, int msaa) {
    set_tile(visibility.corner, [&](int block) {
      const CellSamples& cell = *visibility.cell(msaa, block, 0);
      return visibility.is_drawn(block) ? Sample{cell.reversed_z[0], cell.instance[0]} : Sample{};
    });
  }

  Size frame, grid;
  bool perspective = true;
  std::vector<Sample> samples;
};

}  // namespace tessera
