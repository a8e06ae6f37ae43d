#include "post/encode.simd.h"

#include <algorithm>
#include <cstring>

#include "core/math.simd.h"
#include "core/shuffle.simd.h"
#include "core/srgb.simd.h"
#include "post/sums.simd.h"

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

// The colour is multiplied by alpha.
TESSERA_INLINE Quad over(const Float3& color, Float hidden, const RgbaFloat& background) {
  const Float3 sum = color + Float3{background.r, background.g, background.b} * (1.0f - hidden) * background.a;
  return {sum.x, sum.y, sum.z, background.a == 1 ? 1.0f : saturate(1.0f - (1.0f - hidden) * (1 - background.a))};
}

TESSERA_INLINE Float3 straight(const Quad& pixel) { return xyz(pixel) * select(pixel.w > 0.0f, 1.0f / pixel.w, 0.0f); }

TESSERA_INLINE void store_color(const Float3& toned, Float hidden, const RgbaFloat& background, BlockPixels& pixels,
                                int at) {
  Quad pixel = over(toned, hidden, background);
  const bool opaque = background.a == 1;
  if (!opaque) pixel.w = saturate(max(pixel.w, greatest(xyz(pixel))));  // else a highlight on clear glass is lost
  const Float3 color = saturate(opaque ? xyz(pixel) : straight(pixel));
  store({encode_srgb(color.x), encode_srgb(color.y), encode_srgb(color.z)}, pixels, at);
  store(pixel.w * 255.0f, &pixels[3][at]);
}

TESSERA_INLINE void store_linear(const Float3& light, Float hidden, const RgbaFloat& background, BlockPixels& pixels,
                                 int at) {
  const Quad pixel = over(light, hidden, background);
  store(select(pixel.w > 0.0f, straight(pixel), xyz(pixel)), pixels, at);
  store(pixel.w, &pixels[3][at]);
}

}  // namespace

void develop_color(const Radiance& radiance, const PixelShares& shares, const Film& film, BlockPixels& pixels) {
  const PixelSums sums(radiance, shares, film, PixelSums::all_toned);
  const RgbaFloat background = film.linear_background;
  for (int at = 0; at < shares.pixels; at += lanes) store_color(xyz(sums[at]), sums[at].w, background, pixels, at);
}

void develop_linear(const Radiance& radiance, const PixelShares& shares, const Film& film, BlockPixels& pixels) {
  const PixelSums sums(radiance, shares, film, PixelSums::all_linear);
  for (int at = 0; at < shares.pixels; at += lanes)
    store_linear(xyz(sums[at]), sums[at].w, film.linear_background, pixels, at);
}

void write_color(const BlockPixels& pixels, const Film& film, Point corner) {
  Aligned<int, block_pixels> packed;
  for (int at = 0; at < block_pixels; at += lanes) {
    const Float3 color = load(pixels, at);
    store(nearest_int(color.x) | nearest_int(color.y) << 8 | nearest_int(color.z) << 16 |
              nearest_int(load(&pixels[3][at])) << 24,
          &packed[at]);
  }
  write_block(packed.data(), film.targets.color, corner);
}

void write_linear(const BlockPixels& pixels, const Film& film, Point corner) {
  Aligned<float, 4 * block_pixels> packed;
  for (int at = 0; at < block_pixels; at += lanes) {
    const Float3 color = load(pixels, at);
    store(Quad{color.x, color.y, color.z, load(&pixels[3][at])}, &packed[std::size_t{4} * at]);
  }
  write_block(packed.data(), film.targets.linear, corner);
}

void encode(const Radiance& radiance, const PixelShares& shares, const Film& film, Point corner) {
  BlockPixels pixels;
  if (!film.targets.color.empty()) {
    develop_color(radiance, shares, film, pixels);
    write_color(pixels, film, corner);
  }
  if (!film.targets.linear.empty()) {
    develop_linear(radiance, shares, film, pixels);
    write_linear(pixels, film, corner);
  }
}

void encode(const BlockSums& sums, const Film& film, Point corner) {
  BlockPixels pixels;
  if (!film.targets.color.empty()) {
    for (int at = 0; at < block_pixels; at += lanes)
      store_color(load(sums, at, plane::toned), load(&sums[plane::hidden][at]), film.linear_background, pixels, at);
    write_color(pixels, film, corner);
  }
  if (!film.targets.linear.empty()) {
    for (int at = 0; at < block_pixels; at += lanes)
      store_linear(load(sums, at, plane::lit) + load(sums, at, plane::unlit), load(&sums[plane::hidden][at]),
                   film.linear_background, pixels, at);
    write_linear(pixels, film, corner);
  }
}

void encode_sampled(const PixelSet& interpolated, const Film& film, Point corner) {
  std::array<Rgba8, block_pixels> pixels;
  for (int i = 0; i < block_pixels; ++i)
    pixels[i] = contains(interpolated, i) ? Rgba8{0, 0, 0, 255} : Rgba8{255, 255, 255, 255};
  write_block(pixels.data(), film.targets.sampled, corner);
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
