// Shaded frames with shadows, against the same rays with no shading at all.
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
  std::size_t baseline_hits = 0;
  time_interleaved(
      state, test.cameras.size(),
      [&] {
        for (const Camera& camera : test.cameras) renderer.render(test.scene, camera, settings, frame);
      },
      [&] {
        for (const Camera& camera : test.cameras) baseline_hits = baseline.trace(camera, settings.size);
      });

  const auto our_hits = static_cast<double>(frame.stats.samples_shaded);
  if (test.is_built_in && std::abs(static_cast<double>(baseline_hits) - our_hits) > our_hits / 1000)
    state.SkipWithError("the two saw different things");
} catch (const Error& error) {
  state.SkipWithError(error.what());
}

BENCHMARK_CAPTURE(against_embree, ray, ScenePreset::rings, Mode::ray)->Apply(two_manual_iterations);
BENCHMARK_CAPTURE(against_embree, hybrid, ScenePreset::rings, Mode::hybrid)->Apply(two_manual_iterations);
BENCHMARK_CAPTURE(against_embree, one_object, ScenePreset::one_ring, Mode::ray)->Apply(two_manual_iterations);

}  // namespace
}  // namespace tessera::bench
