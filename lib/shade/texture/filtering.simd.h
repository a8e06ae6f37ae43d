// Filtered texture lookups, as OpenGL defines them.
#pragma once

#include <array>

#include "core/math.simd.h"
#include "core/shuffle.simd.h"
#include "core/srgb.simd.h"
#include "scene/texture_stack.h"

TESSERA_SIMD_BEGIN

// Texture coordinates and their screen-space derivatives.
struct TexCoords {
  Float u, v, du_dx, dv_dx, du_dy, dv_dy;
};

// Applies a wrap mode. Every input, even NaN, maps to the range from 0 to 1, so lookups never leave the texture.
TESSERA_INLINE Float wrap(Float t, Wrap mode) {
  if (mode == Wrap::repeat) t = t - floor(t);
  if (mode == Wrap::mirror) t = abs(t - 2.0f * floor(t * 0.5f + 0.5f));
  return saturate(t);
}

// Returns the squared lengths, in texels, of a one-pixel step in x and in y.
TESSERA_INLINE Float2 squared_steps(const TexCoords& at, Size size) {
  const Float width = to_float(size.width), height = to_float(size.height);
  return {square(at.du_dx * width) + square(at.dv_dx * height), square(at.du_dy * width) + square(at.dv_dy * height)};
}

// Returns the fractional mip level at which a pixel spans one texel. It is negative under magnification.
TESSERA_INLINE Float level_of_detail(const TexCoords& at, Size size) {
  const auto [length2_x, length2_y] = squared_steps(at, size);
  return 0.5f * fast_log2(max(length2_x, length2_y));
}

// One 32-bit word from each of four texels, with their bilinear weights.
struct WeightedWords {
  // Adds one channel to `sum`. An sRGB channel is decoded to linear values up to `decoded_white`. Any other channel
  // keeps its range up to 255.
  template <int Byte, bool Srgb>
  TESSERA_INLINE void add_byte(Float& sum) const {
    for (int i = 0; i < 4; ++i) {
      const Float value = to_float(byte_of<Byte>(bits_of(words[i])));
      sum += weights[i] * (Srgb ? decode_srgb_scaled(value) : value);
    }
  }

  TESSERA_INLINE void add(bool srgb, Float* sums) const {
    if (srgb) {
      add_byte<0, true>(sums[0]), add_byte<1, true>(sums[1]), add_byte<2, true>(sums[2]);
    } else {
      add_byte<0, false>(sums[0]), add_byte<1, false>(sums[1]), add_byte<2, false>(sums[2]);
    }
    add_byte<3, false>(sums[3]);
  }

  std::array<Float, 4> words, weights;
};

// The 2 x 2 texels around a point of one mip level.
struct BilinearFootprint {
  template <int Words>
  TESSERA_INLINE void locate(const Mipmap& mipmap, Int level, Float u, Float v) {
    const Int width = max(Int(mipmap.size().width) >> level, 1), height = max(Int(mipmap.size().height) >> level, 1);

    // The coordinates start at the centre of the border's first texel.
    const Float x = u * to_float(width) + 0.5f, y = v * to_float(height) + 0.5f;
    const Int column = truncate(x), row = truncate(y);
    right = x - to_float(column);
    down = y - to_float(row);
    const Int rows_before = (column >> Mipmap::strip_bits) * (height + Mipmap::border_rows) + row;
    const Int texel = (rows_before << Mipmap::strip_bits) + rows_before + (column & (Mipmap::strip_width - 1));
    offsets.set(table_lookup(mipmap.starts(), level) + (texel << (Words - 1)));
  }

  // Adds each channel's bilinearly filtered value, times `weight`, to `sums`.
  template <int Words>
  TESSERA_INLINE void add(const Mipmap& mipmap, Float weight, std::array<Float, 4 * Words>& sums) const {
    const auto [upper, lower] = gather_rows(mipmap.words(), Mipmap::strip_row * Words, offsets.at.data());
    const Float lower_row = weight * down, upper_row = weight - lower_row;
    const std::array weights{upper_row - upper_row * right, upper_row * right, lower_row - lower_row * right,
                             lower_row * right};
    if constexpr (Words == 1) {
      WeightedWords{{upper.x, upper.y, lower.x, lower.y}, weights}.add(mipmap.format().srgb[0], &sums[0]);
    } else {
      WeightedWords{{upper.x, upper.z, lower.x, lower.z}, weights}.add(mipmap.format().srgb[0], &sums[0]);
      WeightedWords{{upper.y, upper.w, lower.y, lower.w}, weights}.add(mipmap.format().srgb[1], &sums[4]);
    }
  }

  Offsets offsets;    // The offset of the upper left texel.
  Float right, down;  // The bilinear weights of the right column and of the lower row.
};

// A trilinear lookup in a texture stack whose texels have `Words` 32-bit words. `locate` and `filter` are separate
// steps, so that the caller can do other work while the texels arrive from memory.
class TextureLookup {
 public:
  // Finds the texels and their weights. `lod_bias` is subtracted from the second level's weight. Where that makes the
  // weight a negative -f, the two levels are extrapolated as (1 + f) T0 - f T1, which sharpens the texture.
  template <int Words>
  TESSERA_INLINE void locate(const TextureStack& stack, const TexCoords& at, Mask active, float lod_bias = 0) {
    const Mipmap& mipmap = stack.mipmap();
    const Sampler& sampler = stack.sampler();
    const int last_level = mipmap.last_level();
    const Float u = wrap(at.u, sampler.wrap_u), v = wrap(at.v, sampler.wrap_v);

    const Float lod = level_of_detail(at, mipmap.size());
    Float clamped_lod = min(max(lod, 0.0f), to_float(last_level));
    if (sampler.mip == MipFilter::nearest) clamped_lod = floor(clamped_lod + 0.5f);
    const Int level = truncate(clamped_lod);
    blend_ = clamped_lod - to_float(level);
    if (lod_bias > 0 && sampler.mip == MipFilter::linear) blend_ += -lod_bias * saturate(lod + 1.0f);
    levels_ = all(~active | (blend_ == 0.0f)) ? 1 : 2;
    footprints_[0].locate<Words>(mipmap, level, u, v);
    if (levels_ == 2) footprints_[1].locate<Words>(mipmap, min(level + 1, last_level), u, v);

    if (sampler.magnify == Filter::nearest) take_nearest(lod <= 0.0f);
    if (sampler.minify == Filter::nearest) take_nearest(lod > 0.0f);
  }

  template <int Words>
  TESSERA_INLINE void prefetch(const TextureStack& stack) const {
    for (int level = 0; level < levels_; ++level) {
      // Only the two ends of each row of a 4 x 4 cell are prefetched, since the lanes between them nearly always read
      // the same cache lines.
#pragma GCC unroll 16
      for (int lane = 0; lane < lanes; ++lane) {
        if (lane % 4 == 1 || lane % 4 == 2) continue;
        const std::uint32_t* texel = stack.mipmap().words() + footprints_[level].offsets.at[lane];
        __builtin_prefetch(texel + 1);
        __builtin_prefetch(texel + Mipmap::strip_row * Words + 1);
      }
    }
  }

  // Returns every channel as a linear value from 0 to 1.
  template <int Words>
  [[nodiscard]] TESSERA_INLINE std::array<Float, 4 * Words> filter(const TextureStack& stack) const {
    const Mipmap& mipmap = stack.mipmap();
    std::array<Float, 4 * Words> sums;
    for (Float& sum : sums) sum = 0.0f;
    for (int level = 0; level < levels_; ++level)
      footprints_[level].add<Words>(mipmap, level == 0 ? 1.0f - blend_ : blend_, sums);
    for (int i = 0; i < 4 * Words; ++i)
      sums[i] *= mipmap.format().srgb[i / 4] && i % 4 != 3 ? 1 / decoded_white : 1.0f / 255;
    return sums;
  }

 private:
  TESSERA_INLINE void take_nearest(Mask where) {
    for (int level = 0; level < levels_; ++level) {
      BilinearFootprint& taps = footprints_[level];
      taps.right = select(where, floor(taps.right + 0.5f), taps.right);
      taps.down = select(where, floor(taps.down + 0.5f), taps.down);
    }
  }

  std::array<BilinearFootprint, 2> footprints_;
  Float blend_;  // The weight of the second mip level.
  int levels_;
};

TESSERA_SIMD_END
