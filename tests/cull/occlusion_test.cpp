#include <algorithm>
#include <cmath>

#include "support/scenes.h"

namespace tessera::test {
namespace {

constexpr std::array all_methods{Occlusion::on, Occlusion::warp, Occlusion::last_visible};

Settings culling(Occlusion occlusion, Size size = {150, 100}, int msaa = 1) {
  Settings settings = plain_settings(size, msaa);
  settings.occlusion = occlusion;
  return settings;
}

// Balls and alpha-tested squares among walls. The objects move, appear, vanish and deform, while the camera orbits and
// sometimes jumps.
class DynamicScene {
 public:
  explicit DynamicScene(unsigned seed)
      : random_(seed),
        center_(seed % 2 == 0 ? Vec3::Zero() : Vec3(4e5, 0, 5e6)),
        points_(flatten(ball(48, 0.01, random_))) {
    fine_ = scene.add(Mesh{.positions = points_});
    const MeshId coarse = scene.add(Mesh{.positions = flatten(ball(12, 0.05, random_))});
    const Material masked{.base_color_map = {scene.add(Texture{random_.image({6, 6})})},
                          .alpha_mode = AlphaMode::mask,
                          .double_sided = true};
    for (int i = 0; i < 120; ++i)
      scene.add(Instance{.mesh = i % 20 == 0 ? fine_ : coarse, .transform = random_transform(0.5)});
    for (int i = 0; i < 24; ++i)
      i % 4 == 0 ? add_square(scene, masked, random_transform(4)) : add_cube(scene, {}, random_transform(3));
    scene.add(Light{.direction = {1, -2, -3}});
  }

  Camera step(int frame) {
    for (int i = 0; i < 6; ++i) {
      const InstanceId id = scene.instances()[random_.below(100)];
      Instance instance = scene.get(id);
      instance.transform.pretranslate(random_.in_cube(0.5));
      instance.visible = i > 0 || !instance.visible;
      scene.replace(id, instance);
      if (i == 1) scene.remove(id), scene.add(Instance{.mesh = instance.mesh, .transform = random_transform(1)});
    }
    for (float& value : points_) value *= 1.1f;
    if (frame % 3 == 0) scene.set_vertices(fine_, points_);

    angle_ += frame % 5 == 4 ? 2 : frame % 2 * 0.04;
    const Transform pose = look_at(center_ + 11 * Vec3(std::sin(angle_), 0.1, std::cos(angle_)), center_);
    return frame / 3 == 2 ? Camera::orthographic(pose, 9) : Camera::perspective(pose, 50);
  }

  Scene scene;

 private:
  Transform random_transform(double size) {
    return moved(center_ + random_.in_cube(8))
        .rotate(Eigen::AngleAxisd(random_.between(0, 3), random_.in_cube(1).normalized()))
        .scale(random_.in_cube(size));
  }

  Random random_;
  Vec3 center_;
  std::vector<float> points_;
  MeshId fine_;
  double angle_ = 0;
};

TEST_CASE("occlusion culling changes no pixel and no depth, whatever changes between frames") {
  unsigned seed = 0;
  FOR_EACH_WIDTH for (const Occlusion method : all_methods) {
    DynamicScene dynamic(++seed);
    CAPTURE(seed);
    Stats sum;
    for (int frame = 0; frame < 12; ++frame) {
      const Camera camera = dynamic.step(frame);
      const Size size = frame < 10 ? Size{150, 100} : Size{93, 131};
      const int msaa = seed % 4 < 2 ? 1 : 4;
      const Frame culled = renderer.render(dynamic.scene, camera, culling(method, size, msaa));
      const Frame unculled =
          Renderer({.simd = renderer.simd()}).render(dynamic.scene, camera, culling(Occlusion::off, size, msaa));
      CAPTURE(frame);
      CHECK((culled.color == unculled.color && culled.linear == unculled.linear && culled.depth == unculled.depth));
      CHECK(culled.stats.samples_shaded == unculled.stats.samples_shaded);
      CHECK(unculled.stats.instances.occluded + unculled.stats.clusters.occluded == 0);
      sum.instances.occluded += culled.stats.instances.occluded;
      sum.clusters.occluded += culled.stats.clusters.occluded;
      sum.clusters.late += culled.stats.clusters.late;
    }
    CHECK(sum.instances.occluded + sum.clusters.occluded > 30);
    CHECK(sum.clusters.late > 0);
  }
}

// A ball five units ahead, behind a wall.
struct OccludedBall {
  explicit OccludedBall(const Material& material = {})
      : wall(add_square(scene, material, placed({0, 0, -2}, {4, 4, 1}))) {
    Random random(1);
    scene.set_transform(add_triangles(scene, ball(40, 0, random), {}), moved({0, 0, -5}));
  }

  Stats stats(Occlusion method) { return renderer.render(scene, ahead(), culling(method)).stats; }

  Scene scene;
  InstanceId wall;
  Renderer renderer;
};

TEST_CASE("occlusion culling works in the first frame, and a disoccluded object is drawn in the same frame") {
  for (const Occlusion method : all_methods) {
    OccludedBall occludee;
    CHECK(occludee.stats(method).clusters.occluded > 5);
    const Stats second = occludee.stats(method);
    CHECK((second.instances.occluded == 1 && second.triangles_drawn == 2));
    occludee.scene.set_transform(occludee.wall, placed({5, 0, -2}, {4, 4, 1}));
    const Stats third = occludee.stats(method);
    CHECK(third.instances.drawn == 2);
    CHECK(third.instances.late == (method == Occlusion::warp ? 0 : 1));  // the depth warp follows the wall's motion
  }
}

TEST_CASE("an alpha-tested surface occludes only where it passes the alpha test") {
  for (const float alpha : {0.0f, 1.0f}) {
    OccludedBall occludee({.alpha = alpha, .alpha_mode = AlphaMode::mask});
    occludee.stats(Occlusion::warp);
    CHECK(occludee.stats(Occlusion::warp).instances.occluded == (alpha == 1 ? 1 : 0));
  }
}

TEST_CASE("an occluded object still casts its shadow") {
  Scene scene;
  add_square(scene, {}, placed({0, 0, -9}, {20, 20, 1}));
  add_square(scene, {}, placed({-2, 0, -2}, {2, 3, 1}));
  const InstanceId cube = add_cube(scene, {}, placed({-1.5, 0, -4}, {0.3, 1, 0.3}));
  scene.add(Light{.direction = {1, 0, -1}});
  Settings settings = culling(Occlusion::warp, {256, 256});
  settings.mode = Mode::hybrid;
  const Camera camera = ahead();
  Renderer renderer;
  Frame frame = renderer.render(scene, camera, settings);
  renderer.render(scene, camera, settings, frame);
  CHECK(frame.stats.instances.occluded == 1);
  settings.occlusion = Occlusion::off;
  CHECK(frame.color == renderer.render(scene, camera, settings).color);
  scene.remove(cube);
  CHECK(frame.color != renderer.render(scene, camera, settings).color);
}

TEST_CASE("an occluded object still shows in a mirror") {
  Scene scene;
  add_square(scene, {}, placed({-2, 0, -2}, {2, 3, 1}));
  add_cube(scene, {.base_color = {1, 0, 0}, .unlit = true}, placed({-2, 0, -6}, {0.5, 0.5, 0.5}));
  add_cube(scene, {.metallic = 1, .roughness = 0}, placed({2, 0, -5}, {1, 5, 4}));
  const Settings settings{.size = {180, 180}, .mode = Mode::hybrid, .occlusion = Occlusion::last_visible};
  Renderer renderer;
  Frame frame = renderer.render(scene, ahead(), settings);
  renderer.render(scene, ahead(), settings, frame);
  CHECK(frame.stats.instances.occluded == 1);
  CHECK(frame.color(150, 90).r > 2 * frame.color(150, 90).g);  // the cube's mirror image is at x = 4
}

TEST_CASE("occlusion culling switches itself off when little is occluded, and tries again later") {
  OccludedBall occludee;
  occludee.scene.set_visible(occludee.wall, false);
  occludee.stats(Occlusion::on);
  occludee.scene.set_visible(occludee.wall, true);
  std::vector<std::uint64_t> occluded(12);
  for (std::uint64_t& count : occluded) count = occludee.stats(Occlusion::on).instances.occluded;
  CHECK((occluded.front() == 0 && occluded.back() == 1));
}

TEST_CASE("after forget_history, the culling counts equal those of a first frame at any thread count") {
  DynamicScene dynamic(2);
  const Camera camera = dynamic.step(0);
  const auto counts = [&](Renderer& renderer) {
    const Stats stats = renderer.render(dynamic.scene, camera, culling(Occlusion::on)).stats;
    return std::array{stats.triangles_drawn, stats.triangles_binned, stats.clusters.late, stats.instances.occluded};
  };
  Renderer one({.threads = 1}), many;
  const auto first = counts(one);
  CHECK(counts(many) == first);
  CHECK(counts(many) != first);
  many.forget_history();
  CHECK(counts(many) == first);
}

}  // namespace
}  // namespace tessera::test
