// Samples the background image. Each pixel depends only on its place in the frame, so regions equal the whole frame.
#include "post/block_background.simd.h"

#include <algorithm>
#include <cmath>

#include "core/srgb.simd.h"
#include "core/tile.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// A reduced image is averaged over at most this many bilinear taps along each side of a pixel. They reach every texel
// up to twice this reduction. More taps would take longer, and alias less beyond it.
constexpr float max_background_taps = 4;

// A weighted sum of texels, in linear light with premultiplied alpha.
struct TexelSum {
  TESSERA_INLINE void add_texel(const Image<Rgba8>& image, Int column, Int row, Float weight) {
    const auto [width, height] = image.size();
    const Int texel = gather(reinterpret_cast<const int*>(image.pixels().data()),
                             min(max(row, 0), height - 1) * width + min(max(column, 0), width - 1));
    const Float3 scaled{decode_srgb_scaled(to_float(texel & 255)), decode_srgb_scaled(to_float(texel >> 8 & 255)),
                        decode_srgb_scaled(to_float(texel >> 16 & 255))};
    const Float covered = to_float(texel >> 24 & 255) / 255.0f * weight;
    color += scaled * (covered * (1 / decoded_white));
    alpha += covered;
  }

  // `x` and `y` are in texels, with centres at +0.5.
  TESSERA_INLINE void add_bilinear(const Image<Rgba8>& image, Float x, Float y, float weight) {
    const Float left = floor(x - 0.5f), top = floor(y - 0.5f), right = x - 0.5f - left, down = y - 0.5f - top;
    for (int i = 0; i < 4; ++i) {
      const Float share = (i % 2 == 0 ? 1.0f - right : right) * (i / 2 == 0 ? 1.0f - down : down);
      if (any(share > 0.0f)) add_texel(image, truncate(left) + i % 2, truncate(top) + i / 2, share * weight);
    }
  }

  Float3 color;
  Float alpha;
};

}  // namespace

Float4 BlockBackground::image_over_color(int at) const {
  const auto& [pixels, scale, origin] = *image_;
  const Int numbers = lane_index() + at;
  const Float x = to_float(pixel_columns(numbers) + corner_.x), y = to_float(pixel_rows(numbers) + corner_.y);
  const int taps = static_cast<int>(std::min(std::ceil(scale), max_background_taps));
  const float step = 1 / static_cast<float>(taps);
  TexelSum sum{splat(0.0f), 0.0f};
  for (int j = 0; j < taps; ++j) {
    for (int i = 0; i < taps; ++i) {
      sum.add_bilinear(*pixels, (x + (static_cast<float>(i) + 0.5f) * step) * scale + origin[0],
                       (y + (static_cast<float>(j) + 0.5f) * step) * scale + origin[1], step * step);
    }
  }
  const Float behind = max(1.0f - sum.alpha, 0.0f) * color_.a, alpha = sum.alpha + behind;
  const Float3 color =
      (sum.color + Float3{color_.r, color_.g, color_.b} * behind) * select(alpha > 0.0f, 1.0f / alpha, 0.0f);
  return {color.x, color.y, color.z, is_opaque() ? Float(1.0f) : min(alpha, 1.0f)};
}

TESSERA_SIMD_END
