#include "shade/geometry/collect.simd.h"

#include <array>
#include <type_traits>

#include "core/shuffle.simd.h"
#include "core/tile.simd.h"
#include "scene/rays.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// One fragment for each lane: the part of a pixel that one triangle covers. `x` and `y` are its centroid.
struct Fragments {
  Int instance, triangle;
  Float x, y, coverage;
};

// The visibility samples of a vector of pixels.
template <int Samples>
struct Pixels {
  [[nodiscard]] TESSERA_INLINE Mask same(int s, int t) const {
    return (instance[s] == instance[t]) & (triangle[s] == triangle[t]);
  }

  // Returns the lanes in which sample `s` is the pixel's first sample on its triangle.
  [[nodiscard]] TESSERA_INLINE Mask starts_fragment(int s) const {
    Mask first = instance[s] != no_instance;
    for (int earlier = 0; earlier < s; ++earlier) first &= ~same(s, earlier);
    return first;
  }

  // Merges sample `s` with the later samples that hit the same triangle.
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

  Float x, y;  // The pixels' top left corners.
  std::array<Int, Samples> instance, triangle;
};

[[gnu::noinline]] void store_distorted_rays(PixelDistortion lens, Float x, Float y, SampleBatch& batch, int at) {
  const auto [direction, differentials] = direction_with_differentials(lens, x, y);
  for (PerSample3* zero : {&batch.origin, &batch.origin_differentials.dx, &batch.origin_differentials.dy})
    store(splat(0.0f), *zero, at);
  store(direction, batch.direction, at);
  store(differentials.dx, batch.direction_derivatives.dx, at);
  store(differentials.dy, batch.direction_derivatives.dy, at);
}

TESSERA_INLINE void store_rays(const ViewConstants& view, Float x, Float y, SampleBatch& batch, int at) {
  if (view.distortion) [[unlikely]]
    return store_distorted_rays(*view.distortion, x, y, batch, at);
  const Rays rays = camera_rays(view, x, y);
  store(rays.origin, batch.origin, at);
  store(rays.direction, batch.direction, at);
}

// A vector of pixels, and the cell that holds their samples.
struct PixelVector {
  Int column, row;
  const CellSamples* samples;
};

// The two sources of pixels: a whole block of a tile, and a list of scattered pixels.
struct DenseBlock {
  template <int Samples>
  [[nodiscard]] TESSERA_INLINE PixelVector pixels_at(int at) const {
    const Point cell = child_corner(corner, at / pixels_per_cell, cell_size);
    return {child_columns(at % pixels_per_cell) + (visibility.corner.x + cell.x),
            child_rows(at % pixels_per_cell) + (visibility.corner.y + cell.y), visibility.cell<Samples>(cell)};
  }

  const VisibilityBuffer& visibility;
  Point corner;  // The block's corner in the tile.
};

struct Scattered {
  template <int Samples>
  [[nodiscard]] TESSERA_INLINE PixelVector pixels_at(int at) const {
    return {load(&pixels.x[at]), load(&pixels.y[at]), pixels.cells[at / pixels_per_cell].data()};
  }

  const ScatteredPixels& pixels;
};

template <int Samples, class Source>
int collect_pixels(const ViewConstants& shared, const Source source, int total, SampleBatch& batch,
                   SampleWeights& shares) {
  const ViewConstants view =
      shared;  // The view and the source are copied, so that stores to the batch cannot alias them.
  PerSample<float> extra_x, extra_y;
  int end = total, active = 0;

  for (int at = 0; at < total; at += lanes) {
    const int first = at % pixels_per_cell;
    const auto [column, row, samples] = source.template pixels_at<Samples>(at);
    const Mask in_frame = (column < view.size.width) & (row < view.size.height);
    Pixels<Samples> pixels{to_float(column), to_float(row), {}, {}};
    for (int s = 0; s < Samples; ++s) {
      pixels.instance[s] = select(in_frame, load(&samples[s].instance[first]), no_instance);
      pixels.triangle[s] = load(&samples[s].triangle[first]);
    }

    const Fragments leading = pixels.fragments(0);
    store(leading.instance, &batch.instance[at]);
    store(leading.triangle, &batch.triangle[at]);
    store(leading.coverage, &shares.coverage[at]);
    store_rays(view, leading.x, leading.y, batch, at);
    active += count(pixels.starts_fragment(0));
    if (Samples == 1 || all(leading.coverage == 1.0f)) continue;

#pragma GCC unroll 4
    for (int s = 1; s < Samples; ++s) {
      const Mask starts = pixels.starts_fragment(s);
      const Fragments extra = pixels.fragments(s);
      const Compactor append(starts);
      append(extra.instance, &batch.instance[end]);
      append(extra.triangle, &batch.triangle[end]);
      append(extra.x, &extra_x[end]);
      append(extra.y, &extra_y[end]);
      append(extra.coverage, &shares.coverage[end]);
      append(lane_index() + at, &shares.pixel[end]);
      end += count(starts);
    }
  }

  // The last vector is padded with idle samples.
  store(Int(no_instance), &batch.instance[end]);
  for (float* values : {extra_x.data(), extra_y.data()}) store(Float(0.0f), values + end);
  for (int at = total; at < end; at += lanes) store_rays(view, load(&extra_x[at]), load(&extra_y[at]), batch, at);
  batch.count = divide_up(end, lanes) * lanes;
  batch.differentials = view.differentials;
  batch.secondary = false;
  shares.is_block = std::is_same_v<Source, DenseBlock>;
  shares.pixels = total;
  shares.count = end;
  return active + end - total;
}

template <class Source>
int collect_from(const ViewConstants& view, const Source& source, int total, Wavefront& wavefront) {
  return (view.samples == 1
              ? collect_pixels<1, Source>
              : collect_pixels<max_samples, Source>)(view, source, total, wavefront.batch, wavefront.sample_weights);
}

}  // namespace

int collect(const ViewConstants& view, const VisibilityBuffer& visibility, int block, Wavefront& wavefront) {
  return collect_from(view, DenseBlock{visibility, child_corner({0, 0}, block, block_size)}, block_pixels, wavefront);
}

void collect_centers(const ViewConstants& view, const VisibilityBuffer& visibility, int block, Wavefront& wavefront) {
  collect_pixels<1>(view, DenseBlock{visibility, child_corner({0, 0}, block, block_size)}, block_pixels,
                    wavefront.batch, wavefront.sample_weights);
}

void collect_centers(const ViewConstants& view, const ScatteredPixels& pixels, Wavefront& wavefront) {
  collect_pixels<1>(view, Scattered{pixels}, pixels.count, wavefront.batch, wavefront.sample_weights);
}

int collect(const ViewConstants& view, const ScatteredPixels& pixels, Wavefront& wavefront) {
  return collect_from(view, Scattered{pixels}, pixels.count, wavefront);
}

TESSERA_SIMD_END
