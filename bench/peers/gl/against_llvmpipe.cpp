// The rasterizer against llvmpipe, on the same scenes, lights and poses.
#include <tessera/tessera.h>

#include "../course.h"
#include "../race.h"
#include "llvmpipe.h"

namespace tessera::bench {
namespace {

// The peer gets whichever way is quicker for it. This also has it compile its shaders.
bool depth_first_pays(gl::Llvmpipe& peer, const Camera& camera) {
  const auto time = [&](bool depth_first) {
    peer.draw(camera, depth_first);
    Stopwatch watch;
    peer.draw(camera, depth_first);
    return watch.lap();
  };
  return time(true) < time(false);
}

// `draw_ours` draws all views, and gives the last.
void race_llvmpipe(benchmark::State& state, const Course& course, const Settings& settings, const auto& draw_ours) {
  gl::Llvmpipe peer(course.scene, settings.size, settings.msaa, settings.outputs.color);
  const bool depth_first = depth_first_pays(peer, course.cameras[0]);
  const Frame& last = draw_ours();
  race(state, course.cameras.size(), draw_ours, [&] {
    for (const Camera& camera : course.cameras) peer.draw(camera, depth_first);
  });
  if (!settings.outputs.color) return;

  constexpr double min_psnr = 33;
  const double psnr = state.counters["psnr"] = compare(last.color, peer.picture()).psnr;
  if (course.is_ours && psnr < min_psnr) state.SkipWithError("the two drew different pictures");
}

void against_llvmpipe(benchmark::State& state, Site site, int msaa, bool color) try {
  const Course course = course_at(site, 4);
  Settings settings = plain_settings({1920, 1080});
  settings.msaa = msaa;
  settings.outputs = {.color = color, .depth = !color};
  Renderer renderer;
  Frame frame;
  race_llvmpipe(state, course, settings, [&]() -> const Frame& {
    for (const Camera& camera : course.cameras) renderer.render(course.scene, camera, settings, frame);
    return frame;
  });
} catch (const Error& error) {
  state.SkipWithError(error.what());
}

// As vision and robotics render them by the million. Ours have depth and both ids, and the peer's only colour.
void small_views(benchmark::State& state, bool in_one_call) try {
  const Course course = course_at(Site::one_ring, 128);
  Settings settings = plain_settings({256, 256});
  settings.outputs = {.depth = true, .instance_ids = true, .triangle_ids = true};
  Renderer renderer;
  std::vector<Frame> frames(course.cameras.size());
  race_llvmpipe(state, course, settings, [&]() -> const Frame& {
    if (in_one_call) renderer.render(course.scene, course.cameras, settings, frames);
    for (std::size_t i = 0; i < frames.size() && !in_one_call; ++i)
      renderer.render(course.scene, course.cameras[i], settings, frames[i]);
    return frames.back();
  });
} catch (const Error& error) {
  state.SkipWithError(error.what());
}

BENCHMARK_CAPTURE(against_llvmpipe, plain, Site::rings, 1, true)->Apply(by_laps);
BENCHMARK_CAPTURE(against_llvmpipe, msaa, Site::rings, 4, true)->Apply(by_laps);
BENCHMARK_CAPTURE(against_llvmpipe, depth_only, Site::rings, 1, false)->Apply(by_laps);
BENCHMARK_CAPTURE(against_llvmpipe, lamps, Site::lamps, 1, true)->Apply(by_laps);
BENCHMARK_CAPTURE(against_llvmpipe, one_object, Site::one_ring, 1, true)->Apply(by_laps);
BENCHMARK_CAPTURE(against_llvmpipe, tiny_triangles, Site::fine_rings, 1, true)->Apply(by_laps);
BENCHMARK_CAPTURE(against_llvmpipe, town, Site::town, 1, true)->Apply(by_laps);
BENCHMARK_CAPTURE(small_views, in_one_call, true)->Apply(by_laps);
BENCHMARK_CAPTURE(small_views, one_by_one, false)->Apply(by_laps);

}  // namespace
}  // namespace tessera::bench
