// Compares three-case tiling with two-case and flat tiling. It times the work from binned triangles to the coverage
// masks of cells, on one thread. The three alternate within each iteration, so that noise affects them alike.
#include "tiling.h"

#include <benchmark/benchmark.h>
#include <tessera/renderer.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "core/stopwatch.h"
#include "raster/bins.h"
#include "shapes.h"
#include "simd_targets.h"

namespace tessera {

#define TESSERA_DECLARE(TARGET, simd)                                              \
  namespace N_##TARGET {                                                           \
    void cover_tile(const bench::TileWork&, bench::Tiling, int, bench::Coverage&); \
  }
TESSERA_FOR_EACH_TARGET(TESSERA_DECLARE)

namespace bench {
namespace {

constexpr int subpixels = 256;
using Triangle = std::array<Point, 3>;  // in subpixels

CoverTile widest_cover_kernel() {
  const Simd widest = Renderer().simd();
#define TESSERA_TRY(TARGET, simd) \
  if (widest == Simd::simd) return N_##TARGET::cover_tile;
  TESSERA_FOR_EACH_TARGET(TESSERA_TRY)
  return nullptr;
}

Point snap(double x, double y) {
  return {static_cast<int>(std::lround(x * subpixels)), static_cast<int>(std::lround(y * subpixels))};
}

bool is_clockwise(const Triangle& t) {
  return std::int64_t{t[1].x - t[0].x} * (t[2].y - t[0].y) > std::int64_t{t[1].y - t[0].y} * (t[2].x - t[0].x);
}

// Returns triangles whose vertices lie at random in a square that is `side` pixels wide.
std::vector<Triangle> scattered(std::size_t count, double side) {
  std::mt19937 engine(1);
  const auto random = [&](double limit) { return limit * static_cast<double>(engine()) / 0x1p32; };
  std::vector<Triangle> triangles;
  while (triangles.size() < count) {
    const double x = random(tiling_frame.width - side), y = random(tiling_frame.height - side);
    Triangle t;
    for (Point& corner : t) {
      const double right = random(side);
      corner = snap(x + right, y + random(side));
    }
    if (is_clockwise(t)) triangles.push_back(t);
  }
  return triangles;
}

// Returns the front faces of a tilted torus of 2,304 triangles that nearly fills the frame.
std::vector<Triangle> ring() {
  const Shape shape = torus(24);
  std::vector<Triangle> triangles;
  for (std::size_t i = 0; i < shape.indices.size(); i += 3) {
    Triangle t;
    for (int k = 0; k < 3; ++k) {
      const Vec3 p = Eigen::AngleAxisd(0.8, Vec3::UnitX()) *
                     Eigen::Vector3f(&shape.positions[std::size_t{3} * shape.indices[i + k]]).cast<double>();
      t[2 - k] = snap(320 + 200 * p.x(), 240 - 200 * p.y());
    }
    if (is_clockwise(t)) triangles.push_back(t);
  }
  return triangles;
}

TileWork bin(const std::vector<Triangle>& triangles, Point corner) {
  std::vector<Triangle> touching;
  std::ranges::copy_if(triangles, std::back_inserter(touching), [&](const Triangle& t) {
    return std::ranges::all_of(std::array{&Point::x, &Point::y}, [&](const auto axis) {
      const auto [low, high] = std::ranges::minmax(t, {}, axis);
      return high.*axis >= corner.*axis * subpixels && low.*axis < (corner.*axis + tile_size) * subpixels;
    });
  });
  const int count = static_cast<int>(touching.size()), stride = count + max_lanes;
  TileWork tile{corner, count, stride, std::vector<int>(std::size_t{field::count} * stride)};
  for (int i = 0; i < count; ++i) {
    for (int k = 0; k < 3; ++k) {
      tile.words[(field::x + k * field::per_corner) * stride + i] = touching[i][k].x;
      tile.words[(field::y + k * field::per_corner) * stride + i] = touching[i][k].y;
    }
  }
  return tile;
}

void tiling(benchmark::State& state, const std::vector<Triangle>& triangles) {
  const int samples = static_cast<int>(state.range(0));
  const CoverTile cover_tile = widest_cover_kernel();
  std::vector<TileWork> tiles;
  for (int y = 0; y < tiling_frame.height; y += tile_size) {
    for (int x = 0; x < tiling_frame.width; x += tile_size) tiles.push_back(bin(triangles, {x, y}));
  }

  std::array<std::vector<double>, 3> timings;
  std::array<Coverage, 3> coverage{};
  for ([[maybe_unused]] const auto iteration : state) {
    for (int kind = 0; kind < 3; ++kind) {
      Stopwatch watch;
      for (const TileWork& tile : tiles) cover_tile(tile, static_cast<Tiling>(kind), samples, coverage[kind]);
      timings[kind].push_back(watch.lap());
    }
  }
  if (coverage[0] == Coverage{} || coverage[0] != coverage[1] || coverage[0] != coverage[2]) {
    return state.SkipWithError("the three kinds of tiling cover different samples");
  }

  std::array<double, 3> median{};
  for (int kind = 0; kind < 3; ++kind) {
    std::ranges::sort(timings[kind]);
    median[kind] = timings[kind][timings[kind].size() / 2];
  }
  state.counters = {{"three_us", 1000 * median[0]},
                    {"two_us", 1000 * median[1]},
                    {"flat_us", 1000 * median[2]},
                    {"%_less_than_two", 100 * (1 - median[0] / median[1])},
                    {"%_less_than_flat", 100 * (1 - median[0] / median[2])}};
}

void with_and_without_msaa(benchmark::internal::Benchmark* run) {
  run->ArgName("samples")->Arg(1)->Arg(4)->Unit(benchmark::kMicrosecond);
}

BENCHMARK_CAPTURE(tiling, tiny, scattered(100'000, 4))->Apply(with_and_without_msaa);
BENCHMARK_CAPTURE(tiling, medium, scattered(20'000, 40))->Apply(with_and_without_msaa);
BENCHMARK_CAPTURE(tiling, large, scattered(1'000, 450))->Apply(with_and_without_msaa);
BENCHMARK_CAPTURE(tiling, mesh, ring())->Apply(with_and_without_msaa);

}  // namespace
}  // namespace bench
}  // namespace tessera
