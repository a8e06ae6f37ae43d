// Times batches of small views of a moving robot, each in a world of its own, and measures what a world costs.
#include <benchmark/benchmark.h>
#include <malloc.h>
#include <tessera/tessera.h>

#include <vector>

#include "../examples/robot_arm.h"
#include "peak_memory.h"
#include "units.h"

namespace tessera::bench {
namespace {

// Each step poses every world, and renders its colour, depth and labels at 128 x 128.
void robot_worlds(benchmark::State& state, Mode mode, float lod) {
  constexpr Size size{128, 128};
  const auto count = static_cast<int>(state.range(0));
  const Settings settings{.size = size, .mode = mode, .msaa = 1, .reflections = false, .lod = lod};
  const RobotArm robot(128);
  Image<Rgba8> color({size.width, size.height * count});
  Image<float> depth(color.size());
  Image<std::uint32_t> labels(color.size());
  std::vector<View> views;
  views.reserve(count);
  Renderer renderer;

  double seconds = 0;
  const auto pose_all = [&] {
    for (View& view : views) robot.pose(view.scene, seconds += 0.01);
  };
  state.counters["peak_MB"] = peak_megabytes([&] {
    const std::size_t before = mallinfo2().uordblks;
    for (int top = 0; top < color.size().height; top += size.height) {
      views.push_back(
          {robot.scene(),
           RobotArm::camera(),
           {.color = {&color(0, top), size}, .depth = {&depth(0, top), size}, .labels = {&labels(0, top), size}}});
    }
    pose_all();
    state.counters["kB_per_world"] = static_cast<double>(mallinfo2().uordblks - before) / 1000 / count;
    renderer.render(views, settings);
  });

  for ([[maybe_unused]] const auto iteration : state) {
    pose_all();
    renderer.render(views, settings);
  }
  state.counters["views"] = {static_cast<double>(count), benchmark::Counter::kIsIterationInvariantRate};
  state.counters["triangles"] = static_cast<double>(robot.scene().counts().triangles);
}

void world_counts(benchmark::internal::Benchmark* run) { in_milliseconds(run->Arg(1)->Arg(64)->Arg(1024)); }

BENCHMARK_CAPTURE(robot_worlds, exact, Mode::raster, 0)->Apply(world_counts);
BENCHMARK_CAPTURE(robot_worlds, lod, Mode::raster, 0.5f)->Apply(world_counts);
BENCHMARK_CAPTURE(robot_worlds, shadows, Mode::hybrid, 0)->Apply(world_counts);

}  // namespace
}  // namespace tessera::bench
