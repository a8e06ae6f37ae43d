// Times whole frames and their stages, at one and ten times the triangles, pixels, instances, lights and texels.
#include <benchmark/benchmark.h>
#include <tessera/tessera.h>

#include <array>
#include <utility>

#include "peak_memory.h"
#include "shapes.h"
#include "units.h"

namespace tessera::bench {
namespace {

struct Workload {
  Rings scene{};
  Size size{960, 540};
  int msaa = 1;
  Outputs outputs{};
  Mode mode = Mode::raster;
  bool reflections = false, selective = false;
};

void frame(benchmark::State& state, const Workload& load) {
  const Camera camera = Camera::perspective(Transform::Identity());
  Settings settings{.size = load.size,
                    .mode = load.mode,
                    .outputs = load.outputs,
                    .msaa = load.msaa,
                    .exposure = 1,
                    .reflections = load.reflections};
  if (load.selective) settings.selective = Selective{};
  Renderer renderer;
  Scene scene;
  Frame result;
  state.counters["peak_MB"] =
      peak_megabytes([&] { renderer.render(scene = rings(load.scene), camera, settings, result); });
  state.counters["first_frame"] = result.stats.ms.total;

  constexpr std::array stages{std::pair{"cull", &Timings::cull},     std::pair{"setup", &Timings::setup},
                              std::pair{"raster", &Timings::raster}, std::pair{"resolve", &Timings::resolve},
                              std::pair{"light", &Timings::light},   std::pair{"trace", &Timings::trace},
                              std::pair{"encode", &Timings::encode}};
  Timings sum;
  for ([[maybe_unused]] const auto iteration : state) {
    renderer.render(scene, camera, settings, result);
    for (const auto& [name, stage] : stages) sum.*stage += result.stats.ms.*stage;
  }
  for (const auto& [name, stage] : stages) state.counters[name] = sum.*stage / static_cast<double>(state.iterations());
}

// Times the fixed overhead of a frame.
void empty_frame(benchmark::State& state) {
  const Scene scene;
  const Camera camera = Camera::perspective(Transform::Identity());
  const Settings settings{.size = {64, 64}};
  Renderer renderer;
  Frame result = renderer.render(scene, camera, settings);
  for ([[maybe_unused]] const auto iteration : state) renderer.render(scene, camera, settings, result);
}

// Times the preprocessing that a new mesh needs before its first frame.
void prepare(benchmark::State& state) {
  const Shape shape = torus(static_cast<int>(state.range(0)));
  Renderer renderer;
  for ([[maybe_unused]] const auto iteration : state) {
    Scene scene;
    scene.add(shape.mesh());
    benchmark::DoNotOptimize(renderer.render(scene, Camera::perspective(Transform::Identity()), {.size = {1, 1}}));
  }
  state.counters["triangles"] = static_cast<double>(shape.indices.size()) / 3;
}

// Times moving one instance among many.
void move_one(benchmark::State& state) {
  Scene scene;
  const MeshId mesh = scene.add(torus(4).mesh());
  InstanceId last;
  for (int i = 0; i < state.range(0); ++i) last = scene.add(Instance{mesh});
  for ([[maybe_unused]] const auto iteration : state) scene.set_transform(last, Transform::Identity());
}

BENCHMARK_CAPTURE(frame, base, Workload{})->Apply(in_milliseconds);
BENCHMARK_CAPTURE(frame, triangles_x10, Workload{.scene = {.sides = 63}})->Apply(in_milliseconds);
BENCHMARK_CAPTURE(frame, pixels_x10, Workload{.size = {3036, 1708}})->Apply(in_milliseconds);
BENCHMARK_CAPTURE(frame, instances_x10, Workload{.scene = {.sides = 6, .columns = 51}})->Apply(in_milliseconds);
BENCHMARK_CAPTURE(frame, lights_x10, Workload{.scene = {.point_lights = 160}})->Apply(in_milliseconds);
BENCHMARK_CAPTURE(frame, texels_x10, Workload{.scene = {.texture_side = 1620}})->Apply(in_milliseconds);
BENCHMARK_CAPTURE(frame, msaa, Workload{.msaa = 4})->Apply(in_milliseconds);
BENCHMARK_CAPTURE(frame, depth_only, Workload{.outputs = {.color = false, .depth = true}})->Apply(in_milliseconds);
BENCHMARK_CAPTURE(frame, hybrid, Workload{.mode = Mode::hybrid})->Apply(in_milliseconds);
BENCHMARK_CAPTURE(frame, hybrid_selective, Workload{.mode = Mode::hybrid, .selective = true})->Apply(in_milliseconds);
BENCHMARK_CAPTURE(frame, hybrid_reflections, Workload{.mode = Mode::hybrid, .reflections = true})
    ->Apply(in_milliseconds);
BENCHMARK_CAPTURE(frame, ray, Workload{.mode = Mode::ray})->Apply(in_milliseconds);
BENCHMARK_CAPTURE(frame, ray_triangles_x10, Workload{.scene = {.sides = 63}, .mode = Mode::ray})
    ->Apply(in_milliseconds);
BENCHMARK_CAPTURE(frame, ray_pixels_x10, Workload{.size = {3036, 1708}, .mode = Mode::ray})->Apply(in_milliseconds);
BENCHMARK_CAPTURE(frame, ray_instances_x10, Workload{.scene = {.sides = 6, .columns = 51}, .mode = Mode::ray})
    ->Apply(in_milliseconds);
BENCHMARK_CAPTURE(frame, ray_lights_x10, Workload{.scene = {.point_lights = 160}, .mode = Mode::ray})
    ->Apply(in_milliseconds);
BENCHMARK_CAPTURE(frame, ray_texels_x10, Workload{.scene = {.texture_side = 1620}, .mode = Mode::ray})
    ->Apply(in_milliseconds);
BENCHMARK_CAPTURE(frame, ray_selective, Workload{.mode = Mode::ray, .selective = true})->Apply(in_milliseconds);
BENCHMARK(empty_frame)->Unit(benchmark::kMicrosecond)->UseRealTime();
BENCHMARK(prepare)->Arg(158)->Arg(500)->Apply(in_milliseconds);
BENCHMARK(move_one)->Arg(10'000)->Arg(100'000);

}  // namespace
}  // namespace tessera::bench
