// Times environment prefiltering, depth of field, bloom, and the summed-area table that the last two use.
#include <tessera/tessera.h>

#include <algorithm>
#include <cmath>

#include "api/dispatch.h"
#include "core/threads.h"
#include "units.h"

namespace tessera::bench {
namespace {

constexpr Size full_hd{1920, 1080};

void environment_preparation(benchmark::State& state) {
  const int height = static_cast<int>(state.range(0));
  Image<RgbaFloat> image({2 * height, height}, {0.3f, 0.5f, 1, 1});
  image(height, height / 4) = {1e6f, 1e6f, 1e6f, 1};
  Renderer renderer;
  for ([[maybe_unused]] const auto iteration : state)
    benchmark::DoNotOptimize(renderer.render({}, Camera::perspective(Transform::Identity()),
                                             {.size = {1, 1}, .environment = Environment(image)}));
}

// Reports the time of depth of field and bloom alone, without the rest of the frame.
void lens(benchmark::State& state, std::optional<DepthOfField> depth_of_field, std::optional<Bloom> bloom) {
  const Scene scene = load(TESSERA_DEMO_SCENE);
  const Settings settings{.size = full_hd, .depth_of_field = depth_of_field, .bloom = bloom};
  Renderer renderer;
  Frame frame = renderer.render(scene, scene.cameras()[0].camera, settings);
  for ([[maybe_unused]] const auto iteration : state) {
    renderer.render(scene, scene.cameras()[0].camera, settings, frame);
    state.SetIterationTime(frame.stats.ms.lens / 1000);
  }
}

// Returns the PSNR in dB, for a peak value of 1.
double psnr_of(const Image<float>& restored, const Image<float>& values) {
  const auto array = [](const Image<float>& image) {
    return Eigen::ArrayXf::Map(image.pixels().data(), std::ssize(image.pixels())).cast<double>();
  };
  return -10 * std::log10((array(restored) - array(values)).square().mean());
}

Image<float> restored_from_plain_table(const Image<float>& values) {
  const auto [width, height] = values.size();
  Image<float> sums({width + 1, height + 1}), restored(values.size());
  for (int y = 0; y < height; ++y) {
    float row = 0;
    for (int x = 0; x < width; ++x) {
      sums(x + 1, y + 1) = sums(x + 1, y) + (row += values(x, y));
      restored(x, y) = (sums(x + 1, y + 1) - sums(x + 1, y)) - (sums(x, y + 1) - sums(x, y));
    }
  }
  return restored;
}

// Builds the table of a rendered frame's green channel, and restores each pixel from the table.
void summed_area_table(benchmark::State& state) {
  const Scene scene = load(TESSERA_DEMO_SCENE);
  const Frame frame =
      Renderer().render(scene, scene.cameras()[0].camera, {.size = full_hd, .background = Background::environment()});
  Image<float> values(full_hd), restored(full_hd);
  std::ranges::transform(frame.color.pixels(), values.pixels().begin(),
                         [](Rgba8 pixel) { return static_cast<float>(pixel.g) / 255; });
  SummedArea table(choose_kernels(Simd::avx512).frame.summed_area);
  Arena arena(0);
  for ([[maybe_unused]] const auto iteration : state) {
    arena.run([&] {
      table.build(full_hd, [&](int y, float* row) { std::copy_n(&values(0, y), full_hd.width, row); });
      table.query(Stencil::disc(0), [&](int y, const float* row) { std::copy_n(row, full_hd.width, &restored(0, y)); });
    });
  }
  state.counters["ours_dB"] = psnr_of(restored, values);
  state.counters["plain_dB"] = psnr_of(restored_from_plain_table(values), values);
}

void manual_milliseconds(benchmark::internal::Benchmark* run) { run->Unit(benchmark::kMillisecond)->UseManualTime(); }

BENCHMARK(environment_preparation)->Arg(512)->Arg(2048)->Apply(in_milliseconds);
BENCHMARK_CAPTURE(lens, narrow_aperture, DepthOfField{0.4}, std::nullopt)->Apply(manual_milliseconds);
BENCHMARK_CAPTURE(lens, wide_aperture, DepthOfField{4}, std::nullopt)->Apply(manual_milliseconds);
BENCHMARK_CAPTURE(lens, narrow_bloom, std::nullopt, Bloom{.radius = 0.05f})->Apply(manual_milliseconds);
BENCHMARK_CAPTURE(lens, wide_bloom, std::nullopt, Bloom{.radius = 0.5f})->Apply(manual_milliseconds);
BENCHMARK(summed_area_table)->Apply(in_milliseconds);

}  // namespace
}  // namespace tessera::bench
