#include <cmath>

#include "support/scenes.h"

namespace tessera::test {
namespace {

// A glossy cube on the ground under a sky with a sun, with the cube and the camera turned by `turn`.
Image<Rgba8> turned_world(Renderer& renderer, Mode mode, const Transform& turn, const std::optional<Vec3>& up) {
  static const Environment sky = environment_from([](const Vec3& d) -> Vec3 {
    return d.dot(Vec3(2, 3, 1).normalized()) > 0.995 ? Vec3::Constant(200) : Vec3(d + Vec3::Ones());
  });
  Scene scene;
  add_cube(scene, {.metallic = 0.5f, .roughness = 0.3f}, turn);
  Settings settings{.size = {32, 32},
                    .mode = mode,
                    .environment = sky,
                    .background = Background::environment(),
                    .ground = Ground{},
                    .environment_rays = 16,
                    .samples = 256,
                    .up = up};
  settings.environment->rotation = 40;
  return renderer.render(scene, Camera::perspective(turn * look_at({-3, 2.5, 5}, Vec3::Zero())), settings).color;
}

TEST_CASE("a turned world with its up direction looks like the upright one") {
  for (const Mode mode : all_modes) {
    const Image<Rgba8> upright = turned_world(renderers()[0], mode, Transform::Identity(), std::nullopt);
    CHECK(turned_world(renderers()[0], mode, Transform::Identity(), Vec3(0, 3, 0)) == upright);
    for (const double angle : {std::acos(0.0), 2.5}) {
      const Transform turn(Eigen::AngleAxisd(angle, Vec3::UnitX()));
      FOR_EACH_WIDTH {
        CHECK(psnr(turned_world(renderer, mode, turn, turn * Vec3(0, 2, 0)), upright) > (mode == Mode::path ? 32 : 45));
      }
      CHECK(psnr(turned_world(renderers()[0], mode, turn, std::nullopt), upright) < 25);
    }
  }
}

TEST_CASE("a change of the up direction is a cut, and a zero or infinite direction is refused") {
  Scene scene;
  add_wall(scene, {});
  Renderer renderer;
  Settings settings{.size = {32, 32}, .reuse = Reuse{}};
  std::ignore = renderer.render(scene, ahead(), settings);
  CHECK_FALSE(renderer.render(scene, ahead(), settings).stats.cut);
  settings.up = Vec3::UnitZ();
  CHECK(renderer.render(scene, ahead(), settings).stats.cut);
  for (const double length : {0.0, HUGE_VAL}) {
    settings.up = Vec3(0, 0, length);
    CHECK_THROWS_AS(std::ignore = renderer.render(scene, ahead(), settings), ArgumentError);
  }
}

}  // namespace
}  // namespace tessera::test
