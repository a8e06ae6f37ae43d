#include "test_scene.h"

#include <tessera/io.h>

#include <cstdlib>
#include <fstream>
#include <numbers>

#include "../shapes.h"
#include "../town.h"
#include "core/check.h"

namespace tessera::bench {
namespace {

TestScene orbit_around(const Scene& scene, int views) {
  TestScene test{scene, {}};
  for (int i = 0; i < views; ++i) {
    const Eigen::AngleAxisd turn(2 * std::numbers::pi * i / views, Vec3::UnitY());
    test.cameras.push_back(Camera::framing(scene.bounds(), {.direction = turn * Vec3(-0.3, -0.4, -1)}));
  }
  return test;
}

TestScene pan_over_rings(int sides, int point_lights, int views) {
  TestScene test{rings({sides, point_lights}), {}};
  for (int i = 0; i < views; ++i)
    test.cameras.push_back(Camera::perspective(Transform(Eigen::Translation3d(1.0 * i / views, 0, 0))));
  return test;
}

TestScene built_in_scene(ScenePreset preset, int views) {
  if (preset == ScenePreset::town) {
    Town town(3000, 0);
    TestScene test{town.scene(), {}};
    for (int i = 0; i < views; ++i) test.cameras.push_back(town.advance(Motion::slow_walk, i));
    return test;
  }
  if (preset == ScenePreset::one_ring) {
    Scene scene;
    scene.add(Instance{scene.add(torus(32).mesh()), add_noisy_material(scene)});
    return orbit_around(scene, views);
  }
  return pan_over_rings(preset == ScenePreset::fine_rings ? 50 : 12, preset == ScenePreset::point_lights ? 64 : 0,
                        views);
}

std::vector<Camera> cameras_along(const char* file) {
  std::ifstream numbers(file);
  std::vector<Camera> cameras;
  for (Vec3 eye, target; numbers >> eye.x() >> eye.y() >> eye.z() >> target.x() >> target.y() >> target.z();)
    cameras.push_back(Camera::perspective(look_at(eye, target), 60));
  require(numbers.eof() && !cameras.empty(), file, ": it must be readable, with six numbers on each line");
  return cameras;
}

TestScene user_scene(const char* model, int views) {
  TestScene test = orbit_around(load(model), views);
  if (const char* path = std::getenv("TESSERA_PATH")) test.cameras = cameras_along(path);
  test.is_built_in = false;
  return test;
}

}  // namespace

TestScene make_test_scene(ScenePreset preset, int views) {
  const char* model = std::getenv("TESSERA_MODEL");
  TestScene test = model != nullptr ? user_scene(model, views) : built_in_scene(preset, views);
  for (const Vec3& direction : {Vec3(-2, -1, -1), Vec3(1, -1, 2), Vec3(1, -2, -3)}) {
    if (test.scene.counts().lights < 3) test.scene.add(Light{.direction = direction});
  }
  const Bounds bounds = test.scene.bounds();
  for (Camera& camera : test.cameras) {
    const double far = bounds.exteriorDistance(camera.pose().translation()) + bounds.diagonal().norm();
    camera.set_clip(far / 2000, far);
  }
  return test;
}

}  // namespace tessera::bench
