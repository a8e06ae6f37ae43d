// `Mode::hybrid` has no diffuse bounces. So it must agree with a converged path-traced picture where they add little:
// on dark surfaces, on the shadow catcher, and where glossy surfaces show only unlit ones.
#include "support/scenes.h"

namespace tessera::test {
namespace {

const Transform lying(Eigen::AngleAxisd(-std::acos(0.0), Vec3::UnitX()));

// Returns the least PSNR of `hybrid` and `ray` at any vector width.
double psnr_against_path(const Scene& scene, Settings settings) {
  const Camera camera = Camera::perspective(look_at({1, 2.2, 4.5}, {0, 0.4, 0}), 35);
  settings.size = {128, 96};
  settings.tone_map = ToneMap::none;
  settings.mode = Mode::path;
  settings.samples = 512;
  const Frame converged = renderers()[0].render(scene, camera, settings);
  double least = 100;
  FOR_EACH_WIDTH for (const Mode mode : traced_modes) {
    settings.mode = mode;
    least = std::min(least, psnr(renderer.render(scene, camera, settings).color, converged.color));
  }
  return least;
}

Scene two_blocks(const Material& left, const Material& right) {
  Scene scene;
  add_cube(scene, left, placed({-0.7, 0.6, 0}, {0.3, 0.6, 0.3}));
  add_cube(scene, right, placed({0.6, 0.3, -0.2}, Vec3::Constant(0.3)));
  return scene;
}

const Material charcoal{.base_color = {0.05f, 0.05f, 0.05f}, .specular = 0};
const Material unlit_red{.base_color = {0.8f, 0.1f, 0.1f}, .unlit = true};
const Material unlit_green{.base_color = {0.1f, 0.6f, 0.2f}, .unlit = true};

TEST_CASE("the environment's shadows on surfaces agree with path tracing") {
  Scene scene = two_blocks(charcoal, charcoal);
  add_square(scene, charcoal, Transform(lying).scale(9));
  CHECK(psnr_against_path(scene, {.exposure = 12}) > 39);
  CHECK(psnr_against_path(scene, {.exposure = 12, .environment_rays = 0}) < 32);
}

TEST_CASE("the environment's shadows on the ground agree with path tracing") {
  const Settings settings{.background = {{255, 255, 255, 255}}, .ground = Ground{}};
  CHECK(psnr_against_path(two_blocks(unlit_red, unlit_green), settings) > 43);
}

TEST_CASE("rough reflections agree with path tracing") {
  Scene scene = two_blocks(unlit_red, unlit_green);
  add_square(scene, {.metallic = 1, .roughness = 0.25f}, Transform(lying).scale(9));
  CHECK(psnr_against_path(scene, {.environment = Environment::none()}) > 31);
  CHECK(psnr_against_path(scene, {.environment = Environment::none(), .reflections = false}) < 20);
}

TEST_CASE("rough glass agrees with path tracing") {
  Scene scene = two_blocks(unlit_red, unlit_green);
  add_square(scene, {.roughness = 0.3f, .transmission = 1}, placed({0, 0, 1.2}, {9, 9, 1}));
  const Settings settings{.environment = Environment::none(), .background = {{0, 0, 0, 255}}};
  CHECK(psnr_against_path(scene, settings) > 29);
}

}  // namespace
}  // namespace tessera::test
