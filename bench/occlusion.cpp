// Times every occlusion culling mode in a town, and in a scene where nothing is occluded. Also measures how the cost of
// culling grows with the number of instances.
#include <benchmark/benchmark.h>
#include <tessera/tessera.h>

#include <array>
#include <functional>

#include "shapes.h"
#include "town.h"

namespace tessera::bench {
namespace {

struct CullingSequence {
  const Scene& scene;
  std::function<Camera(int frame)> advance;  // animates the scene, and returns the frame's camera
  bool keeps_history = true;
};

CullingSequence through_town(Town& town, Motion motion) {
  return {town.scene(), [&town, motion](int frame) { return town.advance(motion, frame); },
          motion != Motion::first_frames};
}

// Renders depth only. Returns the statistics summed over all frames but the first.
Stats render_sequence(const CullingSequence& sequence, Renderer& renderer, Occlusion occlusion) {
  Frame frame;
  Stats sum;
  for (int i = 0; i < town_frames; ++i) {
    if (i == 0 || !sequence.keeps_history) renderer.forget_history();
    const Camera camera = sequence.advance(i);
    renderer.render(sequence.scene, camera,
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

// Reports the mean time of one frame, and returns the sums of the last run.
Stats time_sequence(benchmark::State& state, const CullingSequence& sequence, Occlusion occlusion) {
  Renderer renderer;
  Stats sum = render_sequence(sequence, renderer, occlusion);
  for ([[maybe_unused]] const auto iteration : state) {
    sum = render_sequence(sequence, renderer, occlusion);
    state.SetIterationTime(sum.ms.total / (town_frames - 1) / 1000);
  }
  state.counters["cull"] = sum.ms.cull / (town_frames - 1);
  return sum;
}

// Times the mode that the benchmark's argument selects. Returns the percentage of triangles that it culls.
double time_occlusion_mode(benchmark::State& state, const CullingSequence& sequence) {
  state.SetLabel(std::array{"on", "off", "warp", "last_visible"}[state.range(0)]);
  const Stats sum = time_sequence(state, sequence, static_cast<Occlusion>(state.range(0)));
  Renderer renderer;
  const Stats unculled = render_sequence(sequence, renderer, Occlusion::off);
  const auto percent = [](std::uint64_t part, std::uint64_t whole) {
    return 100 * static_cast<double>(part) / static_cast<double>(whole);
  };
  state.counters["late%"] = percent(sum.clusters.late, sum.clusters.drawn);
  return state.counters["culled%"] = 100 - percent(sum.triangles_drawn, unculled.triangles_drawn);
}

void occlusion_culling(benchmark::State& state, Motion motion) {
  Town town(3000, motion == Motion::traffic ? 300 : 0);
  time_occlusion_mode(state, through_town(town, motion));
}

// The camera pans over 576 rings that lie side by side, so culling is pure overhead. The rings have 0.44 triangles per
// pixel: with under 0.25, `Occlusion::on` would not even try to cull.
void occlusion_culling_overhead(benchmark::State& state) {
  constexpr int columns = 32, rows = 18;
  constexpr double spacing = 3, max_culled_percent = 1;
  Scene scene;
  const MeshId mesh = scene.add(torus(20).mesh());
  for (int y = 0; y < rows; ++y) {
    for (int x = 0; x < columns; ++x) {
      const Eigen::Translation3d center(spacing * (x - 0.5 * (columns - 1)), spacing * (y - 0.5 * (rows - 1)), -100);
      scene.add(Instance{.mesh = mesh, .transform = Transform(center)});
    }
  }
  const auto pan = [](int frame) {
    return Camera::perspective(Transform(Eigen::Translation3d(0.05 * frame, 0, 0)), 32);
  };
  if (time_occlusion_mode(state, {scene, pan}) > max_culled_percent)
    state.SkipWithError("the scene is meant to have nothing to cull");
}

void town_size(benchmark::State& state) {
  Town town(static_cast<int>(state.range(0)), 300);
  time_sequence(state, through_town(town, Motion::slow_walk), Occlusion::on);
}

void per_frame_time(benchmark::internal::Benchmark* run) {
  run->Unit(benchmark::kMillisecond)->UseManualTime()->Iterations(2);
}

void every_occlusion_mode(benchmark::internal::Benchmark* run) { run->DenseRange(0, 3)->Apply(per_frame_time); }

// Without history, the three modes that cull do the same, so only `on` and `off` are timed.
BENCHMARK_CAPTURE(occlusion_culling, first_frames, Motion::first_frames)->DenseRange(0, 1)->Apply(per_frame_time);
BENCHMARK_CAPTURE(occlusion_culling, slow_walk, Motion::slow_walk)->Apply(every_occlusion_mode);
BENCHMARK_CAPTURE(occlusion_culling, fast_run, Motion::fast_run)->Apply(every_occlusion_mode);
BENCHMARK_CAPTURE(occlusion_culling, fast_turn, Motion::fast_turn)->Apply(every_occlusion_mode);
BENCHMARK_CAPTURE(occlusion_culling, whip_turn, Motion::whip_turn)->Apply(every_occlusion_mode);
BENCHMARK_CAPTURE(occlusion_culling, traffic, Motion::traffic)->Apply(every_occlusion_mode);
BENCHMARK(occlusion_culling_overhead)->Apply(every_occlusion_mode);
BENCHMARK(town_size)->Arg(3'000)->Arg(30'000)->Arg(300'000)->Apply(per_frame_time);

}  // namespace
}  // namespace tessera::bench
