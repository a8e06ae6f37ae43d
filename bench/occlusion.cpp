// Occlusion culling in a town: the two ways to predict, and how its cost grows with the number of instances.
#include <benchmark/benchmark.h>
#include <tessera/tessera.h>

#include <array>

#include "town.h"

namespace tessera::bench {
namespace {

// The sums over a clip, without its first frame.
Stats play(Town& town, Renderer& renderer, Action action, Occlusion occlusion) {
  Frame frame;
  Stats sum;
  for (int i = 0; i < clip_frames; ++i) {
    if (i == 0 || action == Action::first_frames) renderer.forget_history();
    const Camera camera = town.advance(action, i);
    renderer.render(town.scene(), camera,
                    {.size = {1920, 1080}, .outputs = {.color = false, .depth = true}, .occlusion = occlusion}, frame);
    if (i == 0) continue;
    sum.ms.total += frame.stats.ms.total;
    sum.ms.cull += frame.stats.ms.cull;
    sum.triangles_drawn += frame.stats.triangles_drawn;
    sum.clusters.drawn += frame.stats.clusters.drawn;
    sum.clusters.late += frame.stats.clusters.late;
  }
  return sum;
}

// The time is that of one frame of depth.
void time_clips(benchmark::State& state, Town& town, Action action, Occlusion occlusion, Stats& sum) {
  Renderer renderer;
  sum = play(town, renderer, action, occlusion);
  for ([[maybe_unused]] const auto lap : state) {
    sum = play(town, renderer, action, occlusion);
    state.SetIterationTime(sum.ms.total / (clip_frames - 1) / 1000);
  }
  state.counters["cull"] = sum.ms.cull / (clip_frames - 1);
}

void prediction(benchmark::State& state, Action action) {
  const auto occlusion = static_cast<Occlusion>(state.range(0));
  state.SetLabel(std::array{"on", "off", "warp", "last visible"}[state.range(0)]);
  Town town(3000, action == Action::traffic ? 300 : 0);
  Stats sum;
  time_clips(state, town, action, occlusion, sum);
  Renderer renderer;
  const auto percent = [](std::uint64_t part, std::uint64_t whole) {
    return 100 * static_cast<double>(part) / static_cast<double>(whole);
  };
  state.counters["culled%"] =
      100 - percent(sum.triangles_drawn, play(town, renderer, action, Occlusion::off).triangles_drawn);
  state.counters["late%"] = percent(sum.clusters.late, sum.clusters.drawn);
}

void town_size(benchmark::State& state) {
  Town town(static_cast<int>(state.range(0)), 300);
  Stats sum;
  time_clips(state, town, Action::slow_walk, Occlusion::on, sum);
}

void by_clips(benchmark::internal::Benchmark* run) {
  run->Unit(benchmark::kMillisecond)->UseManualTime()->Iterations(2);
}

BENCHMARK_CAPTURE(prediction, first_frames, Action::first_frames)->DenseRange(0, 1)->Apply(by_clips);
BENCHMARK_CAPTURE(prediction, slow_walk, Action::slow_walk)->DenseRange(1, 3)->Apply(by_clips);
BENCHMARK_CAPTURE(prediction, fast_run, Action::fast_run)->DenseRange(1, 3)->Apply(by_clips);
BENCHMARK_CAPTURE(prediction, fast_turn, Action::fast_turn)->DenseRange(1, 3)->Apply(by_clips);
BENCHMARK_CAPTURE(prediction, whip_turn, Action::whip_turn)->DenseRange(1, 3)->Apply(by_clips);
BENCHMARK_CAPTURE(prediction, traffic, Action::traffic)->DenseRange(1, 3)->Apply(by_clips);
BENCHMARK(town_size)->Arg(3'000)->Arg(30'000)->Arg(300'000)->Apply(by_clips);

}  // namespace
}  // namespace tessera::bench
