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
  TESSERA_INLINE PixelSums(const Radiance& radiance, const PixelShares& shares, const Film* film)
      : has_through_(radiance.has_through) {
    for (int at = 0; at < shares.count; at += lanes) {
      Float3 value = load(radiance.rgb, at);
      if (film != nullptr)
        value = saturate(select(load(&radiance.unlit[at]) == 0, tone(value * film->exposure, film->tone_map), value));
      const Float share = load(&shares.share[at]);
      store(value * share, rgb_, at);
      store(share, &coverage_[at]);
      if (has_through_) store(load(radiance.through, at) * share, through_, at);
    }
    for (int i = shares.pixels; i < shares.count; ++i) {
      const int pixel = shares.pixel[i];
      for (PerSample<float>& channel : rgb_) channel[pixel] += channel[i];
      coverage_[pixel] += coverage_[i];
      if (!has_through_) continue;
      for (PerSample<float>& channel : through_) channel[pixel] += channel[i];
    }
  }

  // The colour is multiplied by alpha. One alpha cannot tint what is put behind the picture later, so coloured glass
  // is made to look right over white.
  [[nodiscard]] TESSERA_INLINE Quad over(const RgbaFloat& background, int at) const {
    Float3 showing = splat(1.0f - load(&coverage_[at]));
    if (has_through_) showing += load(through_, at);
    Float3 color = load(rgb_, at) + Float3{background.r, background.g, background.b} * showing * background.a;
    if (background.a == 1) return {color.x, color.y, color.z, 1.0f};
    color += (showing - splat(least(showing))) * (1 - background.a);
    return {color.x, color.y, color.z, 1.0f - least(showing) * (1 - background.a)};
  }

 private:
  PerSample3 rgb_, through_;
  PerSample<float> coverage_;
  bool has_through_;
};

TESSERA_INLINE Float3 straight(const Quad& pixel) { return xyz(pixel) * select(pixel.w > 0.0f, 1.0f / pixel.w, 0.0f); }

}  // namespace

void develop_color(const Radiance& radiance, const PixelShares& shares, const Film& film, BlockPixels& pixels) {
  const PixelSums sums(radiance, shares, &film);
  const bool opaque = film.linear_background.a == 1;
  for (int at = 0; at < shares.pixels; at += lanes) {
    Quad pixel = sums.over(film.linear_background, at);
    if (!opaque) pixel.w = saturate(max(pixel.w, greatest(xyz(pixel))));  // else a highlight on clear glass is lost
    const Float3 color = min(opaque ? xyz(pixel) : straight(pixel), splat(1.0f));
    store({encode_srgb(color.x), encode_srgb(color.y), encode_srgb(color.z)}, pixels, at);
    store(pixel.w * 255.0f, &pixels[3][at]);
  }
}

void develop_linear(const Radiance& radiance, const PixelShares& shares, const Film& film, BlockPixels& pixels) {
  const PixelSums sums(radiance, shares, nullptr);
  for (int at = 0; at < shares.pixels; at += lanes) {
    const Quad pixel = sums.over(film.linear_background, at);
    store(select(pixel.w > 0.0f, straight(pixel), xyz(pixel)), pixels, at);
    store(pixel.w, &pixels[3][at]);
  }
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
