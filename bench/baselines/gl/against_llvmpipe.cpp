// Compares the rasterizer with llvmpipe, on the same scenes, lights and camera poses.
#include <tessera/tessera.h>

#include "../interleaved_timing.h"
#include "../test_scene.h"
#include "llvmpipe.h"

namespace tessera::bench {
namespace {

// The baseline uses a depth prepass only if that is faster. These draws also make it compile its shaders.
bool depth_prepass_is_faster(gl::Llvmpipe& baseline, const Camera& camera) {
  const auto time = [&](bool depth_prepass) {
    baseline.draw(camera, depth_prepass);
    Stopwatch watch;
    baseline.draw(camera, depth_prepass);
    return watch.lap();
  };
  return time(true) < time(false);
}

// `draw_ours` renders all views, and returns the last frame.
void compare_with_llvmpipe(benchmark::State& state, const TestScene& test, const Settings& settings,
                           const auto& draw_ours) {
  gl::Llvmpipe baseline(test.scene, settings.size, settings.msaa, settings.outputs.color);
  const bool depth_prepass = depth_prepass_is_faster(baseline, test.cameras[0]);
  const Frame& last = draw_ours();
  time_interleaved(state, test.cameras.size(), draw_ours, [&] {
    for (const Camera& camera : test.cameras) baseline.draw(camera, depth_prepass);
  });
  if (!settings.outputs.color) return;

  constexpr double min_psnr = 33;
  const double psnr = state.counters["psnr"] = compare(last.color, baseline.read_color()).psnr;
  if (test.is_built_in && psnr < min_psnr) state.SkipWithError("Tessera and llvmpipe rendered different images");
}

void against_llvmpipe(benchmark::State& state, ScenePreset preset, int msaa, bool color) try {
  const TestScene test = make_test_scene(preset, 4);
  Settings settings = plain_settings({1920, 1080});
  settings.msaa = msaa;
  settings.outputs = {.color = color, .depth = !color};
  Renderer renderer;
  Frame frame;
  compare_with_llvmpipe(state, test, settings, [&]() -> const Frame& {
    for (const Camera& camera : test.cameras) renderer.render(test.scene, camera, settings, frame);
    return frame;
  });
} catch (const Error& error) {
  state.SkipWithError(error.what());
}

// Many small views, as in vision and robotics. Tessera renders colour, depth and both ids; llvmpipe only colour.
void small_views(benchmark::State& state, bool in_one_call) try {
  const TestScene test = make_test_scene(ScenePreset::one_ring, 128);
  Settings settings = plain_settings({256, 256});
  settings.outputs = {.depth = true, .instance_ids = true, .triangle_ids = true};
  Renderer renderer;
  std::vector<Frame> frames(test.cameras.size());
  compare_with_llvmpipe(state, test, settings, [&]() -> const Frame& {
    if (in_one_call) renderer.render(test.scene, test.cameras, settings, frames);
    for (std::size_t i = 0; i < frames.size() && !in_one_call; ++i)
      renderer.render(test.scene, test.cameras[i], settings, frames[i]);
    return frames.back();
  });
} catch (const Error& error) {
  state.SkipWithError(error.what());
}

BENCHMARK_CAPTURE(against_llvmpipe, plain, ScenePreset::rings, 1, true)->Apply(two_manual_iterations);
BENCHMARK_CAPTURE(against_llvmpipe, msaa, ScenePreset::rings, 4, true)->Apply(two_manual_iterations);
BENCHMARK_CAPTURE(against_llvmpipe, depth_only, ScenePreset::rings, 1, false)->Apply(two_manual_iterations);
BENCHMARK_CAPTURE(against_llvmpipe, point_lights, ScenePreset::point_lights, 1, true)->Apply(two_manual_iterations);
BENCHMARK_CAPTURE(against_llvmpipe, one_object, ScenePreset::one_ring, 1, true)->Apply(two_manual_iterations);
BENCHMARK_CAPTURE(against_llvmpipe, tiny_triangles, ScenePreset::fine_rings, 1, true)->Apply(two_manual_iterations);
BENCHMARK_CAPTURE(against_llvmpipe, town, ScenePreset::town, 1, true)->Apply(two_manual_iterations);
BENCHMARK_CAPTURE(small_views, in_one_call, true)->Apply(two_manual_iterations);
BENCHMARK_CAPTURE(small_views, one_by_one, false)->Apply(two_manual_iterations);

}  // namespace
}  // namespace tessera::bench
