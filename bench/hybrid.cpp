// Times the picture that most users want: `Mode::hybrid` at default settings, with shadows from the environment and
// with reflections.
#include <benchmark/benchmark.h>
#include <tessera/tessera.h>

#include <array>
#include <cstdint>
#include <filesystem>

#include "units.h"

namespace tessera::bench {
namespace {

struct HybridShot {
  const char* file;
  bool ground = false, indoors = false;
};

// Puts the scene into a room that gets all of its light through a slot in the ceiling.
void add_room(Scene& scene) {
  static constexpr std::array<float, 12> corners{-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0};
  static constexpr std::array<std::uint32_t, 6> indices{0, 1, 2, 0, 2, 3};
  const double floor = scene.bounds().min().y();
  const MeshId square = scene.add(Mesh{.positions = corners, .indices = indices});
  const MaterialId plaster = scene.add(Material{.base_color = {0.6f, 0.55f, 0.5f}, .double_sided = true});
  const auto add = [&](const Vec3& center, const Vec3& across, const Vec3& along) {
    Transform transform(Eigen::Translation3d(center + Vec3(0, floor, 0)));
    transform.linear() << across, along, across.cross(along).normalized();
    scene.add(Instance{square, plaster, transform});
  };
  add({0, 0, 0}, {8, 0, 0}, {0, 0, 8});
  for (const double side : {-1, 1}) {
    add({8 * side, 3, 0}, {0, 3, 0}, {0, 0, 8});
    add({0, 3, 8 * side}, {0, 3, 0}, {8, 0, 0});
    add({4.75 * side, 6, 0}, {3.25, 0, 0}, {0, 0, 8});
  }
}

void default_hybrid(benchmark::State& state, const HybridShot& shot) {
  Scene scene = load(std::filesystem::path(TESSERA_DEMO_SCENE).replace_filename(shot.file));
  if (shot.indoors) add_room(scene);
  Settings settings{.mode = Mode::hybrid};
  if (shot.ground) settings.ground = Ground{};
  const Camera camera = scene.cameras()[0].camera;
  Renderer renderer;
  Frame result = renderer.render(scene, camera, settings);
  for ([[maybe_unused]] const auto iteration : state) renderer.render(scene, camera, settings, result);
  state.counters["rays_per_pixel"] =
      static_cast<double>(result.stats.rays) / (settings.size.width * settings.size.height);
}

BENCHMARK_CAPTURE(default_hybrid, still_life, HybridShot{"still-life.glb"})->Apply(in_milliseconds);
BENCHMARK_CAPTURE(default_hybrid, still_life_indoors, HybridShot{.file = "still-life.glb", .indoors = true})
    ->Apply(in_milliseconds);
BENCHMARK_CAPTURE(default_hybrid, swatches_on_ground, HybridShot{.file = "swatches.glb", .ground = true})
    ->Apply(in_milliseconds);

}  // namespace
}  // namespace tessera::bench
