#include "post/encode.simd.h"

#include <algorithm>
#include <cstring>

#include "core/math.simd.h"
#include "core/shuffle.simd.h"
#include "core/srgb.simd.h"
#include "post/tone.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// Copies a block from the order of cells into the rows of a picture, as far as the picture reaches.
template <class Pixel>
TESSERA_INLINE void write_block(const void* cells, const ImageView<Pixel>& picture, Point corner) {
  const int width = std::min(block_size, picture.size().width - corner.x),
            height = std::min(block_size, picture.size().height - corner.y);
  for (int y = 0; y < height; ++y) {
    const Pixel* from = static_cast<const Pixel*>(cells) + y / cell_size * (4 * children) + y % cell_size * cell_size;
    Pixel* to = picture.row(corner.y + y) + corner.x;
    if (width == block_size) {
      for (int x = 0; x < block_size; x += cell_size)
        std::memcpy(to + x, from + x / cell_size * children, cell_size * sizeof(Pixel));
    } else {
      for (int x = 0; x < width; ++x)
        std::memcpy(to + x, from + x / cell_size * children + x % cell_size, sizeof(Pixel));
    }
  }
}

template <class Pixel>
void fill(const ImageView<Pixel>& picture, Point corner, int size, Pixel value) {
  const int width = std::min(size, picture.size().width - corner.x),
            bottom = std::min(corner.y + size, picture.size().height);
  std::array<Pixel, tile_size> values;
  values.fill(value);
  for (int y = corner.y; y < bottom && width > 0; ++y)
    std::memcpy(picture.row(y) + corner.x, values.data(), width * sizeof(Pixel));
}

// The sum of each pixel's samples, weighted by their shares.
class PixelSums {
 public:
  // With a film, the samples are tone mapped.
  TESSERA_INLINE PixelSums(const Radiance& radiance, const PixelShares& shares, const Film* film) {
    for (int at = 0; at < shares.count; at += lanes) {
      Float3 value = load(radiance.rgb, at);
      if (film != nullptr)
        value = saturate(select(load(&radiance.unlit[at]) == 0, tone(value * film->exposure, film->tone_map), value));
      const Float share = load(&shares.share[at]);
      store(value * share, rgb_, at);
      store(share, &coverage_[at]);
    }
    for (int i = block_pixels; i < shares.count; ++i) {
      for (PerSample<float>& channel : rgb_) channel[shares.pixel[i]] += channel[i];
      coverage_[shares.pixel[i]] += coverage_[i];
    }
  }

  // With straight alpha.
  [[nodiscard]] TESSERA_INLINE Quad over(const RgbaFloat& background, int at) const {
    const Float coverage = load(&coverage_[at]), showing = (1.0f - coverage) * background.a, alpha = coverage + showing;
    Float3 color = load(rgb_, at) + Float3{background.r, background.g, background.b} * showing;
    if (background.a < 1) color = color * select(alpha > 0.0f, 1.0f / alpha, 0.0f);
    return {color.x, color.y, color.z, alpha};
  }

 private:
  PerSample3 rgb_;
  PerSample<float> coverage_;
};

TESSERA_INLINE Int pack_srgb(const Quad& pixel) {
  return nearest_int(encode_srgb(pixel.x)) | nearest_int(encode_srgb(pixel.y)) << 8 |
         nearest_int(encode_srgb(pixel.z)) << 16 | nearest_int(pixel.w * 255.0f) << 24;
}

}  // namespace

void encode(const Radiance& radiance, const PixelShares& shares, const Film& film, Point corner) {
  if (!film.targets.color.empty()) {
    const PixelSums sums(radiance, shares, &film);
    Aligned<int, block_pixels> pixels;
    for (int at = 0; at < block_pixels; at += lanes)
      store(pack_srgb(sums.over(film.linear_background, at)), &pixels[at]);
    write_block(pixels.data(), film.targets.color, corner);
  }
  if (!film.targets.linear.empty()) {
    const PixelSums sums(radiance, shares, nullptr);
    Aligned<float, 4 * block_pixels> pixels;
    for (int at = 0; at < block_pixels; at += lanes)
      store(sums.over(film.linear_background, at), &pixels[std::size_t{4} * at]);
    write_block(pixels.data(), film.targets.linear, corner);
  }
}

void encode_depth(const View& view, const VisibilityTile& visibility, int block, const Film& film) {
  const Point corner = child_corner({0, 0}, block, block_size);
  Aligned<float, block_pixels> pixels;
  for (int at = 0; at < block_pixels; at += lanes) {
    const CellSamples& cell = *visibility.cell<1>(child_corner(corner, at / children, cell_size));
    const Float nearness = load(&cell.nearness[at % children]);
    const Mask seen = load(&cell.instance[at % children]) != no_instance;
    store(select(seen, view.perspective ? 1.0f / nearness : -nearness, 0.0f), &pixels[at]);
  }
  write_block(pixels.data(), film.targets.depth, child_corner(visibility.corner, block, block_size));
}

void fill_background(const Film& film, Point corner, int size) {
  if (!film.targets.color.empty()) fill(film.targets.color, corner, size, film.background);
  if (!film.targets.linear.empty()) fill(film.targets.linear, corner, size, film.linear_background);
}

void fill_no_depth(const Film& film, Point corner, int size) { fill(film.targets.depth, corner, size, 0.0f); }

TESSERA_SIMD_END
