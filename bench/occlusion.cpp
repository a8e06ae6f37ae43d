// Occlusion culling in a town: the two ways to predict, and how its cost grows with the number of instances.
#include <benchmark/benchmark.h>
#include <tessera/tessera.h>

#include <array>

#include "town.h"

namespace tessera::bench {
namespace {

// The sums over a clip, without its first frame.
Stats render_sequence(Town& town, Renderer& renderer, Motion motion, Occlusion occlusion) {
  Frame frame;
  Stats sum;
  for (int i = 0; i < town_frames; ++i) {
    if (i == 0 || motion == Motion::first_frames) renderer.forget_history();
    const Camera camera = town.advance(motion, i);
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
void time_sequences(benchmark::State& state, Town& town, Motion motion, Occlusion occlusion, Stats& sum) {
  Renderer renderer;
  sum = render_sequence(town, renderer, motion, occlusion);
  for ([[maybe_unused]] const auto iteration : state) {
    sum = render_sequence(town, renderer, motion, occlusion);
    state.SetIterationTime(sum.ms.total / (town_frames - 1) / 1000);
  }
  state.counters["cull"] = sum.ms.cull / (town_frames - 1);
}

void occlusion_culling(benchmark::State& state, Motion motion) {
  const auto occlusion = static_cast<Occlusion>(state.range(0));
  state.SetLabel(std::array{"on", "off", "warp", "last visible"}[state.range(0)]);
  Town town(3000, motion == Motion::traffic ? 300 : 0);
  Stats sum;
  time_sequences(state, town, motion, occlusion, sum);
  Renderer renderer;
  const auto percent = [](std::uint64_t part, std::uint64_t whole) {
    return 100 * static_cast<double>(part) / static_cast<double>(whole);
  };
  state.counters["culled%"] =
      100 - percent(sum.triangles_drawn, render_sequence(town, renderer, motion, Occlusion::off).triangles_drawn);
  state.counters["late%"] = percent(sum.clusters.late, sum.clusters.drawn);
}

void town_size(benchmark::State& state) {
  Town town(static_cast<int>(state.range(0)), 300);
  Stats sum;
  time_sequences(state, town, Motion::slow_walk, Occlusion::on, sum);
}

void per_frame_time(benchmark::internal::Benchmark* run) {
  run->Unit(benchmark::kMillisecond)->UseManualTime()->Iterations(2);
}

BENCHMARK_CAPTURE(occlusion_culling, first_frames, Motion::first_frames)->DenseRange(0, 1)->Apply(per_frame_time);
BENCHMARK_CAPTURE(occlusion_culling, slow_walk, Motion::slow_walk)->DenseRange(1, 3)->Apply(per_frame_time);
BENCHMARK_CAPTURE(occlusion_culling, fast_run, Motion::fast_run)->DenseRange(1, 3)->Apply(per_frame_time);
BENCHMARK_CAPTURE(occlusion_culling, fast_turn, Motion::fast_turn)->DenseRange(1, 3)->Apply(per_frame_time);
BENCHMARK_CAPTURE(occlusion_culling, whip_turn, Motion::whip_turn)->DenseRange(1, 3)->Apply(per_frame_time);
BENCHMARK_CAPTURE(occlusion_culling, traffic, Motion::traffic)->DenseRange(1, 3)->Apply(per_frame_time);
BENCHMARK(town_size)->Arg(3'000)->Arg(30'000)->Arg(300'000)->Apply(per_frame_time);

}  // namespace
}  // namespace tessera::bench
