// The working memory of the passes. Its types are compiled once, and shared by all instruction sets.
#pragma once

#include <array>
#include <memory>

#include "core/tile.h"
#include "integrators/whitted.h"
#include "passes/custom_shader.h"
#include "post/accumulation_buffer.h"
#include "selective/sparse_tile.h"

namespace tessera {

struct ShaderScratch {
  WhittedScratch integrator;
  Attributes attributes{};
  std::unique_ptr<CustomShaderPass> custom_shader;
};

// The blended layers of one block, composited from front to back.
struct LayeredBlock {
  BlockSums sums;
  std::array<std::array<float, max_samples>, block_pixels> transmittance;  // What each sample still lets through.
};

struct SelectiveScratch {
  SparseTile tile;
  ScatteredPixels pixels;
};

}  // namespace tessera
