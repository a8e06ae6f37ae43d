#include "course.h"

#include <tessera/io.h>

#include <cstdlib>
#include <fstream>
#include <numbers>

#include "../shapes.h"
#include "../town.h"
#include "core/check.h"

namespace tessera::bench {
namespace {

Course around(const Scene& scene, int views) {
  Course course{scene, {}};
  for (int i = 0; i < views; ++i) {
    const Eigen::AngleAxisd turn(2 * std::numbers::pi * i / views, Vec3::UnitY());
    course.cameras.push_back(Camera::framing(scene.bounds(), {.direction = turn * Vec3(-0.3, -0.4, -1)}));
  }
  return course;
}

Course past_rings(int sides, int lamps, int views) {
  Course course{rings({sides, lamps}), {}};
  for (int i = 0; i < views; ++i)
    course.cameras.push_back(Camera::perspective(Transform(Eigen::Translation3d(1.0 * i / views, 0, 0))));
  return course;
}

Course own_course(Site site, int views) {
  if (site == Site::town) {
    Town town(3000, 0);
    Course course{town.scene(), {}};
    for (int i = 0; i < views; ++i) course.cameras.push_back(town.advance(Action::slow_walk, i));
    return course;
  }
  if (site == Site::one_ring) {
    Scene scene;
    scene.add(Instance{scene.add(torus(32).mesh()), add_noisy_material(scene)});
    return around(scene, views);
  }
  return past_rings(site == Site::fine_rings ? 50 : 12, site == Site::lamps ? 64 : 0, views);
}

std::vector<Camera> cameras_along(const char* file) {
  std::ifstream numbers(file);
  std::vector<Camera> cameras;
  for (Vec3 eye, target; numbers >> eye.x() >> eye.y() >> eye.z() >> target.x() >> target.y() >> target.z();)
    cameras.push_back(Camera::perspective(look_at(eye, target), 60));
  require(numbers.eof() && !cameras.empty(), file, ": it must be readable, with six numbers on each line");
  return cameras;
}

Course users_course(const char* model, int views) {
  Course course = around(load(model), views);
  if (const char* path = std::getenv("TESSERA_PATH")) course.cameras = cameras_along(path);
  course.is_ours = false;
  return course;
}

}  // namespace

Course course_at(Site site, int views) {
  const char* model = std::getenv("TESSERA_MODEL");
  Course course = model != nullptr ? users_course(model, views) : own_course(site, views);
  for (const Vec3& direction : {Vec3(-2, -1, -1), Vec3(1, -1, 2), Vec3(1, -2, -3)}) {
    if (course.scene.counts().lights < 3) course.scene.add(Light{.direction = direction});
  }
  const Bounds bounds = course.scene.bounds();
  for (Camera& camera : course.cameras) {
    const double far = bounds.exteriorDistance(camera.pose().translation()) + bounds.diagonal().norm();
    camera.set_clip(far / 2000, far);
  }
  return course;
}

}  // namespace tessera::bench
