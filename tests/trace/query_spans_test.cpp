#include <algorithm>
#include <cmath>

#include "support/scenes.h"

namespace tessera::test {
namespace {

// Memory for every result of a query. It starts with values that no query gives.
struct HitArrays {
  explicit HitArrays(std::size_t rays)
      : distances(rays, -1),
        positions(rays, {9, 9, 9}),
        normals(rays, {9, 9, 9}),
        barycentrics(normals),
        instance_ids(rays, 999),
        triangle_ids(instance_ids),
        labels(instance_ids),
        base_color(rays, {9, 9, 9, 9}) {}

  RayHitView view() {
    return {distances, positions, normals, instance_ids, triangle_ids, labels, base_color, barycentrics};
  }

  std::vector<float> distances;
  std::vector<XyzDouble> positions;
  std::vector<Xyz> normals, barycentrics;
  std::vector<std::uint32_t> instance_ids, triangle_ids, labels;
  std::vector<RgbaFloat> base_color;
};

TEST_CASE("a LiDAR in a room of coloured walls gets each wall's distance, normal, label and colour") {
  const Vec3 center(5000, -20, 300);
  const Transform turn(Eigen::AngleAxisd(0.7, Vec3(1, 2, 3).normalized()));
  Scene scene;
  std::vector<Vec3> outward;
  for (std::uint32_t wall = 0; wall < 5; ++wall) {  // The sixth side is open.
    const Vec3 out = turn.linear() * Vec3::Unit(wall % 3) * (wall < 3 ? 1 : -1);
    const Transform pose =
        moved(center + 2 * out) * Eigen::Quaterniond::FromTwoVectors(Vec3::UnitZ(), wall % 2 == 0 ? Vec3(-out) : out);
    const MaterialId material = scene.add(Material{.base_color = {0.125f * static_cast<float>(wall), 0.5f, 1}});
    scene.add(Instance{.mesh = scene.add(unit_square()),
                       .material = material,
                       .transform = pose * Eigen::Scaling(5.0),
                       .label = 10 + wall});
    outward.push_back(out);
  }
  Random random(3);
  std::vector<Ray> rays(701);
  for (Ray& ray : rays) ray = {center, random.in_cube(3), 0, 4};

  FOR_EACH_WIDTH {
    HitArrays found(rays.size());
    renderer.intersect(scene, rays, found.view(), Faces::both);
    int wrong = 0, misses = 0;
    for (std::size_t i = 0; i < rays.size(); ++i) {
      const Vec3 direction = rays[i].direction.normalized();
      const auto wall = std::ranges::max_element(outward, {}, [&](const Vec3& out) { return out.dot(direction); });
      const auto number = static_cast<std::uint32_t>(wall - outward.begin());
      const double distance = 2 / wall->dot(direction);
      if (distance > 4) {
        ++misses;
        wrong += found.distances[i] != 0 || found.positions[i] != XyzDouble{} || found.normals[i] != Xyz{} ||
                 found.labels[i] != 0 || found.base_color[i] != RgbaFloat{} || found.barycentrics[i] != Xyz{};
        continue;
      }
      wrong += std::abs(found.distances[i] - distance) > 1e-4 ||
               (Vec3(found.positions[i].data()) - center - distance * direction).norm() > 1e-4 ||
               (Eigen::Vector3f(found.normals[i].data()).cast<double>() + *wall).norm() > 1e-3 ||
               found.labels[i] != 10 + number || found.instance_ids[i] != number + 1 ||
               found.base_color[i] != RgbaFloat{0.125f * static_cast<float>(number), 0.5f, 1, 1};
    }
    CHECK(wrong == 0);
    CHECK(misses > 10);
  }
}

TEST_CASE("queries into spans agree with those that return vectors") {
  const Scene scene = mixed_scene(4);
  Random random(4);
  std::vector<Ray> rays(600);
  for (Ray& ray : rays) ray.direction = random.in_cube(1) - Vec3::UnitZ();
  FOR_EACH_WIDTH {
    const std::vector<RayHit> hits = renderer.intersect(scene, rays, {});  // Empty braces still stand for `Faces`.
    HitArrays found(rays.size());
    renderer.intersect(scene, rays, found.view());
    std::vector<std::uint8_t> occluded(rays.size(), 7);
    renderer.occluded(scene, rays, occluded);
    CHECK(std::ranges::equal(found.distances, hits, {}, {}, &RayHit::distance));
    CHECK(std::ranges::equal(found.triangle_ids, hits, {}, {}, &RayHit::triangle));
    CHECK(std::ranges::equal(found.barycentrics, hits, {}, {}, &RayHit::barycentric));
    const std::vector<bool> expected = renderer.occluded(scene, rays);
    CHECK(occluded == std::vector<std::uint8_t>(expected.begin(), expected.end()));
  }
}

TEST_CASE("a ray reads the texel that it hits") {
  const Image<Rgba8> texels = Random(5).image({8, 8});
  Scene scene;
  Material material;
  material.base_color_map.texture = scene.add(Texture{texels});
  add_wall(scene, material);
  std::vector<Ray> rays;
  for (int y = 0; y < 8; ++y) {
    for (int x = 0; x < 8; ++x) rays.push_back({.direction = {(x - 3.5) / 4, (3.5 - y) / 4, -1}});
  }
  FOR_EACH_WIDTH {
    std::vector<RgbaFloat> colors(rays.size());
    renderer.intersect(scene, rays, {.base_color = colors});
    CHECK(count_pixels({8, 8}, [&](int x, int y) {
            return (rgb(colors[8 * y + x]) - rgb(texels(x, y)).unaryExpr(&decode_srgb)).norm() > 2e-3;
          }) == 0);
  }
}

TEST_CASE("a span of the wrong length is refused by name") {
  const std::vector<Ray> rays(3);
  std::vector<std::uint32_t> labels(2);
  std::vector<std::uint8_t> results(4);
  Renderer& renderer = renderers()[0];
  CHECK(message_of<ArgumentError>([&] { renderer.intersect({}, rays, {.labels = labels}); }) ==
        "there are 3 rays, but the span of labels has 2 elements");
  CHECK(contains(message_of<ArgumentError>([&] { renderer.occluded({}, rays, results); }), "results has 4"));
  renderer.intersect({}, rays, RayHitView{});
  renderer.occluded({}, {}, {});
}

}  // namespace
}  // namespace tessera::test
