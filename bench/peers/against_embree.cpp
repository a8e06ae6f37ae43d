// Shaded frames with shadows, against the same rays with no shading at all.
#include <tessera/tessera.h>

#include <cmath>

#include "bare_embree.h"
#include "course.h"
#include "race.h"

namespace tessera::bench {
namespace {

void against_embree(benchmark::State& state, Site site, Mode mode) try {
  const Course course = course_at(site, 2);
  Settings settings = plain_settings({1920, 1080});
  settings.mode = mode;
  Renderer renderer;
  BareEmbree peer(course.scene, renderer.simd());
  Frame frame = renderer.render(course.scene, course.cameras[0], settings);
  std::size_t peer_hits = 0;
  race(
      state, course.cameras.size(),
      [&] {
        for (const Camera& camera : course.cameras) renderer.render(course.scene, camera, settings, frame);
      },
      [&] {
        for (const Camera& camera : course.cameras) peer_hits = peer.trace(camera, settings.size);
      });

  const auto our_hits = static_cast<double>(frame.stats.samples_shaded);
  if (course.is_ours && std::abs(static_cast<double>(peer_hits) - our_hits) > our_hits / 1000)
    state.SkipWithError("the two saw different things");
} catch (const Error& error) {
  state.SkipWithError(error.what());
}

BENCHMARK_CAPTURE(against_embree, ray, Site::rings, Mode::ray)->Apply(by_laps);
BENCHMARK_CAPTURE(against_embree, hybrid, Site::rings, Mode::hybrid)->Apply(by_laps);
BENCHMARK_CAPTURE(against_embree, one_object, Site::one_ring, Mode::ray)->Apply(by_laps);

}  // namespace
}  // namespace tessera::bench
