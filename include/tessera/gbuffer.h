#pragma once

#include <tessera/image.h>
#include <tessera/material.h>

#include <cstdint>
#include <functional>
#include <span>

namespace tessera {

/// The surfaces in a tile of at most 256 pixels. Each span has one value for each sample, and a pixel has a sample for
/// each triangle that it shows: so edges and blending stay smooth, and the background has none.
/// Values are as in `Frame`, unless more is said.
struct GBufferTile {
  std::span<const Xy> pixels;  ///< In the whole frame, with centres at +0.5. Some may lie outside a region.
  std::span<const float> depth;
  std::span<const XyzDouble> positions;
  std::span<const Xyz> normals;  ///< With normal maps, where the surface is lit.
  std::span<const Xyz> to_eye;   ///< Of unit length.
  std::span<const Xy> uv;
  std::span<const Color> base_color;
  std::span<const float> roughness, metallic;
  std::span<const std::uint32_t> instance_ids, triangle_ids, labels;

  /// It comes with the radiance that Tessera would show, and goes on through exposure and tone mapping. Under
  /// `Shading::unlit`, no time is spent on that, and what is written comes out as it is.
  std::span<Color> color;
};

/// Your own shading. It is called from several threads at once, and must not use the renderer. An exception that it
/// throws ends the frame, and reaches the caller of `render`. In a frame with rays, denormal floats count as 0.
using Shader = std::function<void(const GBufferTile& tile)>;

}  // namespace tessera
