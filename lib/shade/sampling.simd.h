// Filtered texture lookups, as OpenGL defines them.
#pragma once

#include <array>

#include "core/math.simd.h"
#include "core/shuffle.simd.h"
#include "core/srgb.simd.h"
#include "scene/texture_stack.h"

TESSERA_SIMD_BEGIN

// Texture coordinates, and how they change from one pixel to the next.
struct TexCoords {
  Float u, v, du_dx, dv_dx, du_dy, dv_dy;
};

// Any value, NaN too, ends between 0 and 1, so lookups never leave the texture.
TESSERA_INLINE Float wrap(Float t, Wrap mode) {
  if (mode == Wrap::repeat) t = t - floor(t);
  if (mode == Wrap::mirror) t = abs(t - 2.0f * floor(t * 0.5f + 0.5f));
  return saturate(t);
}

// The mip level, with its fraction, at which a pixel spans one texel. It is negative under magnification.
TESSERA_INLINE Float level_of_detail(const TexCoords& at, const MipLevel& top) {
  const Float across = square(at.du_dx * top.width) + square(at.dv_dx * top.height);
  const Float down = square(at.du_dy * top.width) + square(at.dv_dy * top.height);
  return 0.5f * fast_log2(max(across, down));
}

// The four texels around a point of one level, with their weights.
template <int Words>
struct Neighbourhood {
  // `nearest` marks the lanes that take one texel alone. The weights add up to `weight`.
  TESSERA_INLINE Neighbourhood(const Mipmap& mipmap, Int level, Float u, Float v, Mask nearest, Float weight) {
    const float* levels = &mipmap.levels()[0].width;
    const bool one_level = all(level == first_lane(level));
    const Quad shape = one_level ? broadcast(levels + std::ptrdiff_t{4} * first_lane(level)) : gather(levels, Offsets(level << 2));

    const Float x = u * shape.x - 0.5f, y = v * shape.y - 0.5f, left = floor(x), top = floor(y);
    const Int stride = bits_of(shape.z), upper = bits_of(shape.w) + truncate(top) * stride + (truncate(left) << (Words - 1));
    const Quad above = gather(mipmap.words(), Offsets(upper)), below = gather(mipmap.words(), Offsets(upper + stride));
    if constexpr (Words == 1) {
      texels[0] = {bits_of(above.x), bits_of(above.y), bits_of(below.x), bits_of(below.y)};
    } else {
      texels[0] = {bits_of(above.x), bits_of(above.z), bits_of(below.x), bits_of(below.z)};
      texels[1] = {bits_of(above.y), bits_of(above.w), bits_of(below.y), bits_of(below.w)};
    }

    Float right = x - left, down = y - top;
    if (any(nearest)) {
      right = select(nearest, floor(right + 0.5f), right);
      down = select(nearest, floor(down + 0.5f), down);
    }
    const Float lower_row = weight * down, upper_row = weight - lower_row;
    weights = {upper_row - upper_row * right, upper_row * right, lower_row - lower_row * right, lower_row * right};
  }

  // Adds one channel to `sum`: as linear light if it is sRGB, else still counted in 255ths.
  template <int Byte, bool Srgb>
  TESSERA_INLINE void add(int word, Float& sum) const {
    for (int i = 0; i < 4; ++i) {
      const Float value = to_float(byte_of<Byte>(texels[word][i]));
      sum += weights[i] * (Srgb ? decode_srgb(value) : value);
    }
  }

  template <bool Srgb>
  TESSERA_INLINE void add_word(int word, Float* sums) const {
    add<0, Srgb>(word, sums[0]);
    add<1, Srgb>(word, sums[1]);
    add<2, Srgb>(word, sums[2]);
    add<3, false>(word, sums[3]);
  }

  std::array<std::array<Int, 4>, Words> texels;
  std::array<Float, 4> weights;
};

// Every channel of a stack whose texels have `Words` words, as linear values from 0 to 1.
template <int Words>
TESSERA_INLINE std::array<Float, 4 * Words> sample(const TextureStack& stack, const TexCoords& at, Mask active) {
  const Mipmap& mipmap = stack.mipmap();
  const Sampler& sampler = stack.sampler();
  const int last_level = static_cast<int>(mipmap.levels().size()) - 1;
  const Float u = wrap(at.u, sampler.wrap_u), v = wrap(at.v, sampler.wrap_v);

  Float detail = level_of_detail(at, mipmap.levels()[0]);
  const Mask nearest = (from_bits(sampler.magnify == Filter::nearest ? ~0u : 0) & (detail <= 0.0f)) |
                       (from_bits(sampler.minify == Filter::nearest ? ~0u : 0) & (detail > 0.0f));
  detail = clamp(detail, 0.0f, static_cast<float>(last_level));
  if (sampler.mip == MipFilter::nearest) detail = floor(detail + 0.5f);
  Int level = truncate(detail);
  const Float blend = detail - to_float(level);

  std::array<Float, 4 * Words> sums;
  for (Float& sum : sums) sum = 0.0f;
  Float weight = 1.0f - blend;
  for (int remaining = any(active & (blend > 0.0f)) ? 2 : 1; remaining > 0; --remaining) {
    const Neighbourhood<Words> around(mipmap, level, u, v, nearest, weight);
#pragma GCC unroll 2
    for (int word = 0; word < Words; ++word) {
      if (mipmap.format().srgb[word]) {
        around.template add_word<true>(word, &sums[4 * word]);
      } else {
        around.template add_word<false>(word, &sums[4 * word]);
      }
    }
    level = min(level + 1, last_level);
    weight = blend;
  }

  for (int i = 0; i < 4 * Words; ++i) sums[i] *= mipmap.format().srgb[i / 4] && i % 4 != 3 ? 1.0f : 1.0f / 255;
  return sums;
}

TESSERA_SIMD_END
