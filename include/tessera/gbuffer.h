// Custom deferred shading: a callback that reads the G-buffer and writes colours.
#pragma once

#include <tessera/image.h>
#include <tessera/material.h>

#include <cstdint>
#include <functional>
#include <span>

namespace tessera {

/// The G-buffer of a tile of at most 256 pixels. Each span has one value per shading sample. A pixel has one sample for
/// each triangle visible in it, which preserves antialiasing and blending; background pixels have no samples. Units and
/// conventions are those of `Frame`, unless stated here.
struct GBufferTile {
  std::span<const Xy> pixels;  ///< Frame coordinates, with centres at +0.5. Some may lie outside the region.
  std::span<const float> depth;
  std::span<const XyzDouble> positions;
  std::span<const Xyz> normals;  ///< Shading normals: normal-mapped where the surface is lit.
  std::span<const Xyz> to_eye;   ///< The unit view vector, from the surface to the camera.
  std::span<const Xy> uv;
  std::span<const Color> base_color;
  std::span<const float> roughness, metallic;
  std::span<const std::uint32_t> instance_ids, triangle_ids, labels;

  /// On entry, the radiance from Tessera's own shading. The shader's result then goes through exposure and tone
  /// mapping. With `Shading::unlit`, no lighting is computed, and the result skips exposure and tone mapping.
  std::span<Color> color;
};

/// A custom shader. It is called from several threads at once, and must not use the renderer. An exception from the
/// shader ends the frame, and propagates to the caller of `render`. In a frame that traces rays, denormal floats are
/// flushed to zero.
using Shader = std::function<void(const GBufferTile& tile)>;

}  // namespace tessera
