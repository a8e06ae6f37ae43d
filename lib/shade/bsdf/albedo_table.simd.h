// Look-up tables of a lobe's directional albedo, by view angle and roughness: the DFG term of the split-sum
// approximation. They serve image-based lighting and energy conservation.
#pragma once

#include <array>

#include "core/math.simd.h"

TESSERA_SIMD_BEGIN

class AlbedoTable {
 public:
  // The table for GGX. The directional albedo is f0 * x + f90 * y.
  static const AlbedoTable& ggx();
  // The table for sheen. The directional albedo of white sheen is x + y.
  static const AlbedoTable& sheen();

  // Bilinear coordinates in any table. Computing them and reading the table are two long dependency chains, so a caller
  // can run them in separate loops.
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

  // One term of the Monte Carlo estimate: the lobe's value in a sampled direction, divided by the pdf.
  struct Estimate {
    Float value;
    Float3 half;
  };
  using Estimator = Estimate (*)(const Float3& to_eye, Float roughness, const Float2& random);

  static Estimate estimate_ggx(const Float3& to_eye, Float roughness, const Float2& random);
  static Estimate estimate_sheen(const Float3& to_eye, Float roughness, const Float2& random);
  explicit AlbedoTable(Estimator estimate);

  // The table has a row for each roughness. Columns are uniform in the square root of the cosine, since the albedo
  // changes fastest at grazing angles.
  std::array<std::array<float, 2>, std::size_t{side} * side> entries_;
};

TESSERA_SIMD_END
