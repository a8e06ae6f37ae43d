#include <algorithm>
#include <cmath>

#include "support/oracle.h"

namespace tessera::test {
namespace {

TEST_CASE("pick and intersect return the triangle, distance and barycentrics that geometry gives") {
  Random random(1);
  std::vector<Triangle> triangles(60);
  for (Triangle& triangle : triangles) {
    for (Vec3& corner : triangle) corner = random.in_cube(2).cast<float>().cast<double>();
  }
  Scene scene;
  const InstanceId soup = add_triangles(scene, triangles, {});
  const Camera camera = Camera::perspective(look_at({1, 2, 6}, {0, 0, 0}));
  constexpr Size size{21, 13};

  FOR_EACH_WIDTH for (const Faces faces : {Faces::visible, Faces::both}) {
    std::vector<Ray> rays;
    for (int i = 0; i < size.width * size.height; ++i) {
      const OracleRay ray = ray_through(camera, size, i % size.width + 0.5, std::floor(i / 21.0) + 0.5);
      rays.push_back({ray.origin, ray.direction});
    }
    const std::vector<RayHit> hits = renderer.intersect(scene, rays, faces);
    const std::vector<bool> occluded = renderer.occluded(scene, rays);
    const auto is_wrong = [&](int x, int y) {
      const int i = y * size.width + x;
      const OracleHit truth = cast(triangles, faces == Faces::both, camera, size, x + 0.5, y + 0.5);
      const auto agrees = [&](const RayHit& hit) {
        if (truth.triangle < 0) return !hit;
        const Vec3 barycentrics = Eigen::Vector3f(hit.barycentric.data()).cast<double>(),
                   travel = rays[i].direction * truth.depth;
        return hit.instance == soup && hit.triangle == truth.triangle + 1u &&
               (barycentrics - truth.barycentrics).norm() < 1e-4 && std::abs(hit.distance - travel.norm()) < 1e-4 &&
               (hit.position - rays[i].origin - travel).norm() < 1e-4;
      };
      return !agrees(hits[i]) || (faces == Faces::both ? occluded[i] != (truth.triangle >= 0)
                                                       : !agrees(renderer.pick(scene, camera, size, x, y)));
    };
    CHECK(count_pixels(size, is_wrong) == 0);
    CHECK(std::ranges::count(occluded, true) > 50);
  }
}

TEST_CASE("ray queries are watertight: no ray leaves a closed mesh, even at its edges and vertices") {
  Random random(2);
  const std::vector<Triangle> triangles = ball(12, 0.02, random);
  for (const bool shared : {false, true}) {
    Scene scene;
    const InstanceId shell = add_triangles(scene, triangles, {});
    const Transform placement = moved({4e5, -3, 5e6}).rotate(Eigen::AngleAxisd(1, Vec3(1, 2, 3).normalized()));
    scene.set_transform(shell, placement);
    if (shared) scene.add(Instance{.mesh = scene.get(shell).mesh, .transform = moved({9, 0, 0}) * placement});
    std::vector<Ray> rays;
    for (const Triangle& triangle : triangles) {
      for (const double along : {0.0, 0.5, random.between(0, 1)}) {
        const Vec3 from = random.in_cube(0.3), to = triangle[0] + (triangle[1] - triangle[0]) * along;
        rays.push_back({placement * from, placement.linear() * (to - from)});
      }
    }
    FOR_EACH_WIDTH {
      CHECK(std::ranges::count(renderer.occluded(scene, rays), false) == 0);
      CHECK(std::ranges::all_of(renderer.intersect(scene, rays, Faces::both),
                                [](const RayHit& hit) { return hit.distance > 0.4; }));
    }
  }
}

TEST_CASE("ray queries respect their distance range and the alpha test, and hit glass") {
  Scene scene;
  Image<Rgba8> half({2, 1}, {255, 255, 255, 255});
  half(0, 0).a = 0;
  const Map masked{scene.add(Texture{half, {.magnify = Filter::nearest}})};
  const InstanceId mask = add_wall(scene, {.base_color_map = masked, .alpha_mode = AlphaMode::mask});
  const InstanceId glass = add_square(scene, {.transmission = 1}, moved({0, 0, -3}));
  const Vec3 left(-0.5, 0, 0), right(0.5, 0, 0), ahead(0, 0, -7);
  const std::vector<Ray> rays{
      {right, ahead}, {left, ahead}, {right, ahead, 1.5}, {left, ahead, 0, 2.9}, {left, -ahead}};
  FOR_EACH_WIDTH {
    std::vector<InstanceId> hit_instances;
    for (const RayHit& hit : renderer.intersect(scene, rays)) hit_instances.push_back(hit.instance);
    CHECK(hit_instances == std::vector<InstanceId>{mask, glass, glass, {}, {}});
    CHECK(renderer.occluded(scene, rays) == std::vector{true, true, true, false, false});
    CHECK(renderer.intersect(scene, {}).empty());
  }
}

TEST_CASE("a distant ray that would overflow in a tiny instance's object space does not affect other rays") {
  for (const double size : {1e-7, 1e-9}) {
    Scene scene;
    const Instance tiny{scene.add(unit_square()), {}, Transform(Eigen::Scaling(size))};
    scene.add(tiny), scene.add(tiny);
    const std::array rays{Ray{{0, 0, 1}, {0, 0, -1}}, Ray{{0, 0, 1e13}, {0, 0, -1}}};
    FOR_EACH_WIDTH CHECK(renderer.intersect(scene, rays)[0].distance == doctest::Approx(1));
  }
}

TEST_CASE("an invalid ray or pixel is rejected with a message that identifies it") {
  Renderer& renderer = renderers()[0];
  const auto refusal = [&](const Ray& ray) {
    return message_of<ArgumentError>([&] { (void)renderer.occluded({}, std::array{Ray{}, ray}); });
  };
  CHECK(contains(refusal({.origin = {NAN, 0, 0}}), "ray 1: its origin"));
  CHECK(contains(refusal({.direction = Vec3::Zero()}), "ray 1: its direction"));
  CHECK(contains(refusal({.min_distance = 2, .max_distance = 1}), "ray 1: its distances"));
  CHECK(contains(message_of([&] { (void)renderer.pick({}, ahead(), {4, 4}, 4, 0); }), "outside"));
}

}  // namespace
}  // namespace tessera::test
