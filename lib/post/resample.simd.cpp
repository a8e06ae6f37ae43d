#include "post/resample.simd.h"

#include <algorithm>
#include <cstring>

#include "core/math.simd.h"
#include "core/prefetch.h"

TESSERA_SIMD_BEGIN
namespace {

// A weighted sum of pixels with premultiplied alpha. With `Opaque`, the work for alpha is left out.
template <bool Opaque>
struct TapSum {
  TESSERA_INLINE TapSum() : color(splat(0.0f)), alpha(0.0f) {}

  TESSERA_INLINE void add(const Float3& value, Float value_alpha, Float weight) {
    const Float factor = Opaque ? weight : weight * value_alpha;
    color += value * factor;
    if (!Opaque) alpha += factor;
  }
  TESSERA_INLINE void add(Float packed, Float weight) {
    const Int bytes = bits_of(packed);
    add({to_float(byte_of<0>(bytes)), to_float(byte_of<1>(bytes)), to_float(byte_of<2>(bytes))},
        to_float(byte_of<3>(bytes)), weight);
  }

  TESSERA_INLINE void add_taps(const Rgba8* row, const Taps& taps, int x) {
    const Float4 four = gather(row, &taps.first[x]);
    add(four.x, load(&taps.weights[0][x]));
    add(four.y, load(&taps.weights[1][x]));
    add(four.z, load(&taps.weights[2][x]));
    add(four.w, load(&taps.weights[3][x]));
  }
  TESSERA_INLINE void add_taps(const RgbaFloat* row, const Taps& taps, int x) {
    const Offsets words(load(&taps.first[x]) << 2);
    for (int tap = 0; tap < 4; ++tap) {
      const Float4 pixel = gather(row + tap, words);
      add(xyz(pixel), pixel.w, load(&taps.weights[tap][x]));
    }
  }

  [[nodiscard]] TESSERA_INLINE Float3 straight_color(float min_alpha) const {
    return Opaque ? color : color * select(alpha > min_alpha, 1.0f / alpha, 0.0f);
  }
  TESSERA_INLINE void write(Rgba8* to) const {
    const Float3 rgb = straight_color(0.5f);
    store(as_byte(rgb.x) | as_byte(rgb.y) << 8 | as_byte(rgb.z) << 16 | (Opaque ? 255 : as_byte(alpha)) << 24,
          reinterpret_cast<int*>(to));
  }
  TESSERA_INLINE void write(RgbaFloat* to) const {
    const Float3 rgb = straight_color(0);
    store(Float4{rgb.x, rgb.y, rgb.z, Opaque ? 1.0f : min(alpha, 1.0f)}, reinterpret_cast<float*>(to));
  }

  TESSERA_INLINE static Int as_byte(Float value) { return truncate(clamp(value + 0.5f, 0.0f, 255.0f)); }

  Float3 color;
  Float alpha;
};

// Each source row is filtered horizontally once, into a ring buffer of four rows that the vertical filter reads.
template <bool Opaque, class Pixel>
void resample_tile(const ResampleJob<Pixel>& job, Point corner) {
  using Row = std::array<Aligned<float, resample_tile_size.width>, 4>;
  const int width = std::min(resample_tile_size.width, job.to.size().width - corner.x);
  const int bottom = std::min(corner.y + resample_tile_size.height, job.to.size().height);
  std::array<Row, 4> ring;
  Aligned<Pixel, resample_tile_size.width> pixels;

  for (int y = corner.y, scaled = job.rows.first[y]; y < bottom; ++y) {
    const int first = job.rows.first[y];
    prefetch(&job.to(corner.x, std::min(y + 2, bottom - 1)), width * sizeof(Pixel));
    for (; scaled < first + 4; ++scaled) {
      prefetch(job.from.row(std::min(scaled + 2, job.from.size().height - 1)) + job.columns.first[corner.x],
               width * sizeof(Pixel));
      for (int x = 0; x < width; x += lanes) {
        TapSum<Opaque> sum;
        sum.add_taps(job.from.row(scaled), job.columns, corner.x + x);
        store(sum.color, ring[scaled % 4], x);
        if (!Opaque) store(sum.alpha, &ring[scaled % 4][3][x]);
      }
    }

    std::array<float, 4> weights{};
    for (int tap = 0; tap < 4; ++tap) weights[(first + tap) % 4] = job.rows.weights[tap][y];
    for (int x = 0; x < width; x += lanes) {
      TapSum<Opaque> sum;
      for (int row = 0; row < 4; ++row) {
        sum.color += load(ring[row], x) * weights[row];
        if (!Opaque) sum.alpha += load(&ring[row][3][x]) * weights[row];
      }
      sum.write(&pixels[x]);
    }
    std::memcpy(&job.to(corner.x, y), pixels.data(), width * sizeof(Pixel));
  }
}

}  // namespace

void resample_color(const ResampleJob<Rgba8>& job, Point corner) {
  job.opaque ? resample_tile<true>(job, corner) : resample_tile<false>(job, corner);
}

void resample_linear(const ResampleJob<RgbaFloat>& job, Point corner) {
  job.opaque ? resample_tile<true>(job, corner) : resample_tile<false>(job, corner);
}

TESSERA_SIMD_END
