#include "town.h"

#include <cmath>
#include <random>

#include "shapes.h"

namespace tessera::bench {

Town::Town(int instances, int vans) {
  std::mt19937 engine(1);
  std::uniform_real_distribution<double> random(-1, 1);
  const MeshId box = scene_.add(cube(12).mesh()), ring = scene_.add(torus(40).mesh());
  const auto add = [&](MeshId mesh, const Vec3& center, const Vec3& half_size) {
    return scene_.add(Instance{.mesh = mesh, .transform = Eigen::Translation3d(center) * Eigen::Scaling(half_size)});
  };
  const int half = static_cast<int>(std::lround(std::sqrt((instances - vans) / 12.0)));
  add(box, {0, -1, 0}, {24.0 * half, 1, 24.0 * half});
  for (int x = -half; x < half; ++x) {
    for (int z = -half; z < half; ++z) {
      const Vec3 block(24 * x + 12, 0, 24 * z + 12);
      add(box, block, {8, 20 + 10 * random(engine), 8});
      add(ring, block + Vec3(9.5, 1.4, 7 * random(engine)), Vec3::Ones());
      add(ring, block + Vec3(7 * random(engine), 1.4, 9.5), Vec3::Ones());
    }
  }
  for (int i = 0; i < vans; ++i) {
    vans_.push_back(add(box, {200 * random(engine), 1.5, -24 * (i % 15) + 2 * random(engine)}, {4, 2, 1}));
  }
}

Camera Town::advance(Motion motion, int frame) {
  for (std::size_t i = 0; i < vans_.size(); ++i) {
    const double speed = (i % 2 == 0) == (frame < town_frames / 2) ? 0.5 : -0.5;
    scene_.set_transform(vans_[i], scene_.get(vans_[i]).transform.pretranslate(Vec3(speed, 0, 0)));
  }
  const bool walks = motion == Motion::slow_walk || motion == Motion::first_frames;
  const Vec3 eye =
      motion == Motion::fast_run ? Vec3(frame - 15, 1.8, 24) : Vec3(0, 1.8, 14 - (walks ? 0.05 * frame : 0));
  const double heading = 0.2 + frame * (motion == Motion::fast_turn   ? 0.105
                                        : motion == Motion::whip_turn ? 0.524
                                        : walks                       ? 0.0017
                                                                      : 0);
  return Camera::perspective(look_at(eye, eye + Vec3(std::sin(heading), 0.05, -std::cos(heading))), 60);
}

}  // namespace tessera::bench
