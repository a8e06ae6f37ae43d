#include "shade/collect.simd.h"

#include <array>

#include "core/shuffle.simd.h"
#include "core/tile.simd.h"
#include "shade/rays.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// One triangle's part of each lane's pixel.
struct Fragments {
  Int instance, triangle;
  Float x, y, share;
};

// The samples of a vector of pixels.
template <int Samples>
struct Pixels {
  [[nodiscard]] TESSERA_INLINE Mask same(int s, int t) const {
    return (instance[s] == instance[t]) & (triangle[s] == triangle[t]);
  }

  // Where sample `s` is the first to show some triangle.
  [[nodiscard]] TESSERA_INLINE Mask opens(int s) const {
    Mask first = instance[s] != no_instance;
    for (int earlier = 0; earlier < s; ++earlier) first &= ~same(s, earlier);
    return first;
  }

  // Sample `s`, together with the later ones that show the same triangle.
  [[nodiscard]] TESSERA_INLINE Fragments fragments(int s) const {
    const auto& pattern = sample_pattern<Samples>;
    Float members = 1.0f, sum_x = static_cast<float>(pattern[s].x), sum_y = static_cast<float>(pattern[s].y);
    for (int later = s + 1; later < Samples; ++later) {
      const Float joins = select(same(s, later), 1.0f, 0.0f);
      members += joins;
      sum_x += joins * static_cast<float>(pattern[later].x);
      sum_y += joins * static_cast<float>(pattern[later].y);
    }
    const Float eighth = 0.125f / members;
    return {instance[s], triangle[s], x + sum_x * eighth, y + sum_y * eighth,
            select(instance[s] != no_instance, members * (1.0f / Samples), 0.0f)};
  }

  Float x, y;  // their top left corners
  std::array<Int, Samples> instance, triangle;
};

TESSERA_INLINE void store_rays(const View& view, Float x, Float y, SampleBatch& batch, int at) {
  const Rays rays = camera_rays(view, x, y);
  store(rays.origin, batch.origin, at);
  store(rays.direction, batch.direction, at);
}

template <int Samples>
int collect_block(const View& view, const VisibilityTile& visibility, int block, SampleBatch& batch,
                  PixelShares& shares) {
  const Point corner = child_corner({0, 0}, block, block_size);
  PerSample<float> further_x, further_y;
  int end = block_pixels, active = 0;

  for (int at = 0; at < block_pixels; at += lanes) {
    const int first = at % children;
    const Point cell = child_corner(corner, at / children, cell_size);
    const CellSamples* samples = visibility.cell<Samples>(cell);
    const Int column = child_columns(first) + (visibility.corner.x + cell.x),
              row = child_rows(first) + (visibility.corner.y + cell.y);
    const Mask in_frame = (column < view.size.width) & (row < view.size.height);
    Pixels<Samples> pixels{to_float(column), to_float(row), {}, {}};
    for (int s = 0; s < Samples; ++s) {
      pixels.instance[s] = select(in_frame, load(&samples[s].instance[first]), no_instance);
      pixels.triangle[s] = load(&samples[s].triangle[first]);
    }

    const Fragments leading = pixels.fragments(0);
    store(leading.instance, &batch.instance[at]);
    store(leading.triangle, &batch.triangle[at]);
    store(leading.share, &shares.share[at]);
    store_rays(view, leading.x, leading.y, batch, at);
    active += count(pixels.opens(0));
    if (Samples == 1 || all(leading.share == 1.0f)) continue;

#pragma GCC unroll 4
    for (int s = 1; s < Samples; ++s) {
      const Mask opens = pixels.opens(s);
      const Fragments further = pixels.fragments(s);
      const Compactor append(opens);
      append(further.instance, &batch.instance[end]);
      append(further.triangle, &batch.triangle[end]);
      append(further.x, &further_x[end]);
      append(further.y, &further_y[end]);
      append(further.share, &shares.share[end]);
      append(lane_index() + at, &shares.pixel[end]);
      end += count(opens);
    }
  }

  for (int at = block_pixels; at < end; at += lanes)
    store_rays(view, load(&further_x[at]), load(&further_y[at]), batch, at);
  store(Int(no_instance), &batch.instance[end]);
  batch.count = divide_up(end, lanes) * lanes;
  batch.spread = view.spread;
  shares.count = end;
  return active + end - block_pixels;
}

}  // namespace

int collect(const View& view, const VisibilityTile& visibility, int block, SampleBatch& batch, PixelShares& shares) {
  return (view.samples == 1 ? collect_block<1> : collect_block<max_samples>)(view, visibility, block, batch, shares);
}

TESSERA_SIMD_END
