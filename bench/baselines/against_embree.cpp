// Compares shaded frames with shadows against bare Embree, which traces camera and shadow rays and shades nothing.
//
// In `Mode::ray`, both sides trace both kinds of ray. In `Mode::hybrid`, Tessera rasterizes primary visibility and
// traces only shadow rays, so that case compares two ways to a frame, and says nothing about the speed of tracing.
// The counters give each side's rays per pixel.
#include <tessera/tessera.h>

#include <cmath>

#include "bare_embree.h"
#include "interleaved_timing.h"
#include "test_scene.h"

namespace tessera::bench {
namespace {

void against_embree(benchmark::State& state, ScenePreset preset, Mode mode) try {
  const TestScene test = make_test_scene(preset, 2);
  Settings settings = plain_settings({1920, 1080});
  settings.mode = mode;
  Renderer renderer;
  BareEmbree baseline(test.scene, renderer.simd());
  Frame frame = renderer.render(test.scene, test.cameras[0], settings);
  RayCounts counts;
  time_interleaved(
      state, test.cameras.size(),
      [&] {
        for (const Camera& camera : test.cameras) renderer.render(test.scene, camera, settings, frame);
      },
      [&] {
        for (const Camera& camera : test.cameras) counts = baseline.trace(camera, settings.size);
      });

  const double pixels = static_cast<double>(settings.size.width) * settings.size.height;
  state.counters["our_rays"] = static_cast<double>(frame.stats.rays) / pixels;
  state.counters["baseline_rays"] = 1 + static_cast<double>(counts.shadow_rays) / pixels;
  const auto our_hits = static_cast<double>(frame.stats.samples_shaded);
  if (test.is_built_in && std::abs(static_cast<double>(counts.camera_hits) - our_hits) > our_hits / 1000)
    state.SkipWithError("Tessera and Embree cover different numbers of pixels");
} catch (const Error& error) {
  state.SkipWithError(error.what());
}

BENCHMARK_CAPTURE(against_embree, ray, ScenePreset::rings, Mode::ray)->Apply(two_manual_iterations);
BENCHMARK_CAPTURE(against_embree, hybrid_vs_all_traced, ScenePreset::rings, Mode::hybrid)->Apply(two_manual_iterations);
BENCHMARK_CAPTURE(against_embree, one_object, ScenePreset::one_ring, Mode::ray)->Apply(two_manual_iterations);

}  // namespace
}  // namespace tessera::bench
