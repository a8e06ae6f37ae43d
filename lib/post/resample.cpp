#include "post/resample.h"

#include <algorithm>
#include <cmath>

#include "core/threads.h"

namespace tessera {
namespace {

double tent_weight(double distance) { return std::max(1 - distance, 0.0); }

// The Catmull-Rom filter, which is Keys' cubic with a = -0.5.
double cubic_weight(double d) {
  constexpr double a = -0.5;
  return d < 1 ? ((a + 2) * d - (a + 3)) * d * d + 1 : a * (((d - 5) * d + 8) * d - 4);
}

// Taps beyond an edge are clamped to the edge's pixel.
Taps taps_for(int from, int to, double (*weight)(double distance)) {
  Taps taps;
  taps.first.resize(to + max_lanes);
  for (std::vector<float>& weights : taps.weights) weights.resize(to + max_lanes);
  for (int i = 0; i < to; ++i) {
    const double center = (i + 0.5) * from / to - 0.5;
    const int ideal = static_cast<int>(std::floor(center)) - 1;
    taps.first[i] = std::clamp(ideal, 0, from - 4);
    for (int source = ideal; source < ideal + 4; ++source)
      taps.weights[std::clamp(source, 0, from - 1) - taps.first[i]][i] +=
          static_cast<float>(weight(std::abs(source - center)));
  }
  return taps;
}

template <class Pixel>
void resample_in_tiles(void (*kernel)(const ResampleJob<Pixel>&, Point), double (*weight)(double),
                       ImageView<const Pixel> from, ImageView<Pixel> to, bool opaque) {
  if (to.empty()) return;
  const auto [width, height] = to.size();
  const ResampleJob<Pixel> job{from, to, taps_for(from.size().width, width, weight),
                               taps_for(from.size().height, height, weight), opaque};
  const std::size_t across = divide_up(width, resample_tile_size.width);
  parallel_for(across * divide_up(height, resample_tile_size.height), [&](std::size_t i) {
    kernel(job, {static_cast<int>(i % across) * resample_tile_size.width,
                 static_cast<int>(i / across) * resample_tile_size.height});
  });
}

}  // namespace

void resample(const ResampleKernels& kernels, ImageView<const Rgba8> from, ImageView<Rgba8> to, bool opaque) {
  resample_in_tiles(kernels.color, cubic_weight, from, to, opaque);
}

void resample(const ResampleKernels& kernels, ImageView<const RgbaFloat> from, ImageView<RgbaFloat> to, bool opaque) {
  resample_in_tiles(kernels.linear, tent_weight, from, to, opaque);
}

}  // namespace tessera
