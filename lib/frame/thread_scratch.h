#pragma once

#include <tessera/frame.h>

#include <memory>
#include <vector>

#include "core/tile.h"
#include "core/wavefront.h"
#include "integrators/path.h"
#include "passes/custom_shader.h"
#include "post/accumulation_buffer.h"
#include "raster/bins.h"
#include "scene/snapshot.h"
#include "selective/sparse_tile.h"
#include "temporal/history_frame.h"

namespace tessera {

// The blended surfaces of a tile, from the front to its opaque ones.
struct TransparentLayers {
  std::array<VisibilityBuffer, 2> layers;  // the one at hand, and the last
  unsigned blocks;                         // that have any; for the others, the rest means nothing
  std::array<BlockSums, blocks_per_tile> sums;
  std::array<std::array<std::array<float, max_samples>, block_pixels>, blocks_per_tile>
      transmittance;  // at each sample, so far
};

// One thread's working memory, kept from frame to frame. A tile goes through it from top to bottom.
struct ThreadScratch {
  Bins bins;
  DrawOrder order;
  VisibilityBuffer visibility{};
  std::vector<Wavefront> wavefronts;  // one, or one for each block of a tile whose light is sampled selectively
  std::vector<Wavefront> secondary;   // one for each bounce
  std::vector<const PunctualLight*> lamps;
  Attributes attributes{};

  std::unique_ptr<TransparentLayers> blended;
  std::unique_ptr<PathScratch> paths;
  std::unique_ptr<CustomShaderPass> custom_shader;

  // For selective sampling.
  std::unique_ptr<SparseTile> sparse;
  ScatteredPixels loose{};
  TileSet interpolated{};

  // For reuse.
  std::vector<ReprojectedSamples> reprojected;  // one for each wave
  TileSet reused{};

  // This thread's part of the frame's counts, and the times of the tiles that it timed.
  Stats stats;
};

}  // namespace tessera
