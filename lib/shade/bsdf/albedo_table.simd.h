// The share of the light from all around that a lobe reflects. Energy is conserved by it.
#pragma once

#include <array>

#include "core/math.simd.h"

TESSERA_SIMD_BEGIN

class AlbedoTable {
 public:
  // For GGX: the factors on a facet's reflectance head-on, and on that edge-on.
  static const AlbedoTable& ggx();
  // The sum of the two is the albedo of white sheen.
  static const AlbedoTable& sheen();

  // A place in any table. Finding it and reading there are two long chains, which a caller can take apart.
  struct Coords {
    Coords() = default;
    TESSERA_INLINE Coords(Float n_dot_v, Float roughness) {
      constexpr float max_coord = side - 1.001f;
      const Float x = sqrt(saturate(n_dot_v)) * max_coord, y = saturate(roughness) * max_coord;
      const Int column = truncate(x), row = truncate(y);
      offsets.set(((row << side_bits) + column) << 1);
      right = x - to_float(column);
      down = y - to_float(row);
    }

    Offsets offsets;
    Float right, down;
  };

  [[nodiscard]] TESSERA_INLINE Float2 at(const Coords& coords) const {
    const auto& [offsets, right, down] = coords;
    const auto [upper, lower] = gather_rows(entries_.data(), std::ptrdiff_t{2} * side, offsets.at.data());
    return {mix(mix(upper.x, upper.z, right), mix(lower.x, lower.z, right), down),
            mix(mix(upper.y, upper.w, right), mix(lower.y, lower.w, right), down)};
  }

 private:
  static constexpr int side_bits = 5, side = 1 << side_bits;

  // The light from one random direction, over its density.
  struct Estimate {
    Float value;
    Float3 half;
  };
  using Estimator = Estimate (*)(const Float3& to_eye, Float roughness, const Float2& random);

  static Estimate estimate_ggx(const Float3& to_eye, Float roughness, const Float2& random);
  static Estimate estimate_sheen(const Float3& to_eye, Float roughness, const Float2& random);
  explicit AlbedoTable(Estimator estimate);

  // A row for each roughness. Columns go by the root of the cosine, since most happens at glancing angles.
  std::array<std::array<float, 2>, std::size_t{side} * side> entries_;
};

TESSERA_SIMD_END
