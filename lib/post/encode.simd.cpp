#include "post/encode.simd.h"

#include "core/math.simd.h"
#include "core/shuffle.simd.h"
#include "core/srgb.simd.h"
#include "post/sample_resolve.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// Composites a colour over the background. Both `color` and the result have premultiplied alpha.
TESSERA_INLINE Float4 over_background(const Float3& color, Float alpha, const BlockBackground& background, int at) {
  const Float4 behind = background[at];
  const Float3 sum = color + xyz(behind) * (1.0f - alpha) * behind.w;
  return {sum.x, sum.y, sum.z, background.is_opaque() ? 1.0f : saturate(1.0f - (1.0f - alpha) * (1.0f - behind.w))};
}

TESSERA_INLINE Float3 unpremultiply(const Float4& pixel) {
  return xyz(pixel) * select(pixel.w > 0.0f, 1.0f / pixel.w, 0.0f);
}

TESSERA_INLINE void store_color(const Float3& tone_mapped, Float alpha, const BlockBackground& background,
                                BlockPixels& pixels, int at) {
  Float4 pixel = over_background(tone_mapped, alpha, background, at);
  const bool opaque = background.is_opaque();
  // Alpha must cover the colour, or a highlight on clear glass would be lost.
  if (!opaque) pixel.w = saturate(max(pixel.w, max_component(xyz(pixel))));
  const Float3 color = saturate(opaque ? xyz(pixel) : unpremultiply(pixel));
  store(Float3{encode_srgb(color.x), encode_srgb(color.y), encode_srgb(color.z)}, pixels, at);
  store(pixel.w * 255.0f, &pixels[3][at]);
}

TESSERA_INLINE void store_linear(const Float3& light, Float alpha, const BlockBackground& background,
                                 BlockPixels& pixels, int at) {
  const Float4 pixel = over_background(light, alpha, background, at);
  store(select(pixel.w > 0.0f, unpremultiply(pixel), xyz(pixel)), pixels, at);
  store(pixel.w, &pixels[3][at]);
}

// Packs two pixels at a time. Each store also writes two bytes too many, which the next one overwrites.
TESSERA_INLINE auto without_alpha(const Aligned<int, block_pixels>& rgba) {
  std::array<std::byte, sizeof(Rgb8) * block_pixels + 2> rgb;
  for (int i = 0; i < block_pixels; i += 2) {
    const std::uint64_t pair = (rgba[i] & 0xffffff) | static_cast<std::uint64_t>(rgba[i + 1]) << 24;
    std::memcpy(&rgb[sizeof(Rgb8) * i], &pair, sizeof(pair));
  }
  return rgb;
}

}  // namespace

void msaa_resolve_color(const Radiance& radiance, const SampleWeights& weights, const FrameOutput& output, Point corner,
                        BlockPixels& pixels) {
  const PixelSums sums(radiance, weights, output, corner, PixelSums::all_tone_mapped);
  const BlockBackground background(output, corner);
  for (int at = 0; at < weights.pixels; at += lanes) store_color(xyz(sums[at]), sums[at].w, background, pixels, at);
}

void msaa_resolve_linear(const Radiance& radiance, const SampleWeights& weights, const FrameOutput& output,
                         Point corner, BlockPixels& pixels) {
  const PixelSums sums(radiance, weights, output, corner, PixelSums::all_linear);
  const BlockBackground background(output, corner);
  for (int at = 0; at < weights.pixels; at += lanes) store_linear(xyz(sums[at]), sums[at].w, background, pixels, at);
}

void write_color(const BlockPixels& pixels, const FrameOutput& output, Point corner) {
  Aligned<int, block_pixels> packed;
  for (int at = 0; at < block_pixels; at += lanes) {
    const Float3 color = load(pixels, at);
    store(nearest_int(color.x) | nearest_int(color.y) << 8 | nearest_int(color.z) << 16 |
              nearest_int(load(&pixels[3][at])) << 24,
          &packed[at]);
  }
  output.write(packed.data(), output.targets.color, corner);
  if (!output.targets.rgb.empty()) output.write(without_alpha(packed).data(), output.targets.rgb, corner);
}

void write_linear(const BlockPixels& pixels, const FrameOutput& output, Point corner) {
  Aligned<float, 4 * block_pixels> packed;
  for (int at = 0; at < block_pixels; at += lanes) {
    const Float3 color = load(pixels, at);
    store(Float4{color.x, color.y, color.z, load(&pixels[3][at])}, &packed[std::size_t{4} * at]);
  }
  output.write(packed.data(), output.targets.linear, corner);
}

void encode(const Radiance& radiance, const SampleWeights& weights, const FrameOutput& output, Point corner) {
  BlockPixels pixels;
  if (output.wants_srgb()) {
    msaa_resolve_color(radiance, weights, output, corner, pixels);
    write_color(pixels, output, corner);
  }
  if (!output.targets.linear.empty()) {
    msaa_resolve_linear(radiance, weights, output, corner, pixels);
    write_linear(pixels, output, corner);
  }
}

void encode(const BlockSums& sums, const FrameOutput& output, Point corner) {
  const BlockBackground background(output, corner);
  BlockPixels pixels;
  if (output.wants_srgb()) {
    for (int at = 0; at < block_pixels; at += lanes)
      store_color(load(sums, at, accum::tone_mapped), load(&sums[accum::alpha][at]), background, pixels, at);
    write_color(pixels, output, corner);
  }
  if (!output.targets.linear.empty()) {
    for (int at = 0; at < block_pixels; at += lanes)
      store_linear(load(sums, at, accum::radiance) + load(sums, at, accum::unlit), load(&sums[accum::alpha][at]),
                   background, pixels, at);
    write_linear(pixels, output, corner);
  }
}

void encode_sampled(const PixelSet& interpolated, const PixelSet& reused, const FrameOutput& output, Point corner) {
  if (output.targets.sampled.empty()) return;
  std::array<Rgba8, block_pixels> pixels;
  for (int i = 0; i < block_pixels; ++i)
    pixels[i] = contains(reused, i)         ? Rgba8{0, 96, 255, 255}
                : contains(interpolated, i) ? Rgba8{0, 0, 0, 255}
                                            : Rgba8{255, 255, 255, 255};
  output.write(pixels.data(), output.targets.sampled, corner);
}

void fill_background(const FrameOutput& output, Point corner, int size) {
  if (output.background_image) {
    static constexpr BlockSums nothing{};
    for (int y = 0; y < size; y += block_size) {
      for (int x = 0; x < size; x += block_size) encode(nothing, output, {corner.x + x, corner.y + y});
    }
    return;
  }
  output.fill(output.targets.color, corner, size, output.background);
  output.fill(output.targets.rgb, corner, size, {output.background.r, output.background.g, output.background.b});
  output.fill(output.targets.linear, corner, size, output.linear_background);
}

TESSERA_SIMD_END
