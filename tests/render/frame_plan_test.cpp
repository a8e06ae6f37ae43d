#include "support/stage.h"

namespace tessera::test {
namespace {

// Screen-space transmission needs the whole frame, so the pixels drawn for a region show whether that pass ran.
bool draws_whole_frame(Renderer& renderer, const Scene& scene) {
  Settings settings = Stage::exact(Mode::raster);
  settings.region = Region{0, 0, {8, 8}};
  return renderer.render(scene, Stage::walk(0), settings).stats.pixels_sampled > 64 * 64;
}

TEST_CASE("the transmission pass runs only while a visible instance has glass") {
  Renderer renderer;
  Stage stage;
  const MaterialId glass = stage.scene.add(Material{.transmission = 1});
  CHECK_FALSE(draws_whole_frame(renderer, stage.scene));

  const InstanceId pane = stage.scene.add(Instance{.mesh = stage.scene.add(unit_square()), .material = glass});
  CHECK(draws_whole_frame(renderer, stage.scene));
  stage.scene.set_visible(pane, false);
  CHECK_FALSE(draws_whole_frame(renderer, stage.scene));
  stage.scene.set_visible(pane, true);
  stage.scene.replace(glass, Material{});
  CHECK_FALSE(draws_whole_frame(renderer, stage.scene));
  stage.scene.replace(glass, Material{.transmission = 1});
  CHECK(draws_whole_frame(renderer, stage.scene));
  stage.scene.remove(pane);
  CHECK_FALSE(draws_whole_frame(renderer, stage.scene));
}

TEST_CASE("with nothing to occlude them, any number of shadowed lights gives the light of unshadowed ones") {
  Random random(3);
  for (const Material& material : {Material{}, Material{.clearcoat = 1, .clearcoat_roughness = 0.3f}}) {
    Scene scene;
    add_wall(scene, material);
    for (int count = 1; count <= 10; ++count) {
      scene.add(Light{.type = count % 3 == 0 ? LightType::directional : LightType::point,
                      .position = Vec3(0, 0, -0.4) + random.in_cube(0.4),
                      .direction = Vec3(0, 0, -1) + random.in_cube(0.5),
                      .range = 1.2f});
      FOR_EACH_WIDTH {
        const Frame unshadowed = renderer.render(scene, ahead(), traced_settings(Mode::raster, {40, 40}));
        const Frame shadowed = renderer.render(scene, ahead(), traced_settings(Mode::hybrid, {40, 40}));
        CHECK(shadowed.stats.rays > 0);
        CHECK(count_pixels({40, 40}, [&](int x, int y) {
                return !rgb(shadowed.linear(x, y)).isApprox(rgb(unshadowed.linear(x, y)), 1e-5);
              }) == 0);
      }
    }
  }
}

}  // namespace
}  // namespace tessera::test
