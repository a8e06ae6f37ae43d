// A scene for tests that render sequences of frames.
#pragma once

#include "support/scenes.h"

namespace tessera::test {

// A textured floor and wall under a directional light and a point light, with a sphere that occludes a small cube.
struct Stage {
  Stage() {
    Image<Rgba8> waves({32, 32});
    for (int i = 0; i < 32 * 32; ++i) {
      const auto wave = [](int x) { return static_cast<std::uint8_t>(110 + 6 * std::abs(x % 32 - 16)); };
      waves.pixels()[i] = {wave(i), wave(i / 32), 128, 255};
    }
    const Material matte{.roughness = 0.8f, .base_color_map = {scene.add(Texture{waves})}};
    floor = add_square(scene, matte, Transform(Eigen::AngleAxisd(-std::acos(0.0), Vec3::UnitX())).scale(8));
    add_square(scene, matte, placed({0, 0, -3}, {8, 8, 1}));
    Random random(1);
    sphere = add_triangles(scene, ball(12, 0, random), {.base_color = {0.5f, 0.3f, 0.2f}, .roughness = 0.6f});
    move_sphere(0);
    add_cube(scene, {.base_color = {0.1f, 0.4f, 0.1f}}, placed({0, 0.2, -1}, Vec3::Constant(0.2)));
    directional_light = scene.add(Light{.intensity = 1.5f, .direction = {-1, -1, -0.4}});
    point_light = scene.add(Light{.type = LightType::point, .intensity = 1, .position = {2, 0.7, -1}, .range = 1.2f});
  }

  void move_sphere(double x) { scene.set_transform(sphere, placed({x, 0.45, 0}, Vec3::Constant(0.4))); }

  // The camera at one step of a slow sideways movement.
  static Camera walk(int step) { return Camera::perspective(look_at({0.05 * step, 1.5, 4}, {0.03 * step, 0.3, 0})); }

  static Settings exact(Mode mode, int msaa = 1) {
    Settings settings = traced_settings(mode, {200, 130}, msaa);
    settings.background = {};
    return settings;
  }

  Scene scene;
  InstanceId floor, sphere;
  LightId directional_light, point_light;
};

}  // namespace tessera::test
