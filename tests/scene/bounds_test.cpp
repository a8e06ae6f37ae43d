#include <cmath>

#include "support/scenes.h"

namespace tessera::test {
namespace {

bool is_box(const Bounds& bounds, const Vec3& low, const Vec3& high) {
  return bounds.min() == low && bounds.max() == high;
}

TEST_CASE("the bounds leave out unused vertices, in every topology and after a deformation") {
  const std::vector<std::uint32_t> indices{0, 1, 2, 2, 1, 0};
  for (const Topology topology : {Topology::triangles, Topology::lines, Topology::points}) {
    std::vector<float> positions{0, 0, 0, 2, 0, 0, 0, 4, 0, 1e20f, -900, 5};
    Scene scene;
    const MeshId mesh = scene.add(Mesh{.positions = positions, .indices = indices, .topology = topology});
    scene.add(Instance{.mesh = mesh});
    CHECK(is_box(scene.bounds(), {0, 0, 0}, {2, 4, 0}));
    positions[3] = 6;
    scene.set_vertices(mesh, positions);
    CHECK(is_box(scene.bounds(), {0, 0, 0}, {6, 4, 0}));
  }
}

TEST_CASE("the bounds leave out triangles that are collapsed or not finite") {
  const Vec3 far(0, -500, 0);
  Scene scene;
  add_triangles(scene,
                {{Vec3(0, 0, 0), Vec3(1, 0, 0), Vec3(0, 1, 0)}, {far, far, far}, {far, 2 * far, Vec3(NAN, 0, 0)}}, {});
  CHECK(is_box(scene.bounds(), {0, 0, 0}, {1, 1, 0}));
}

TEST_CASE("an instance counts for the bounds unless its scale makes it invisible") {
  const auto counts = [](const Mesh& mesh, const Vec3& scale) {
    const Eigen::AngleAxisd turn(1, Vec3(1, 2, 3).normalized());
    Scene scene;
    scene.add(Instance{.mesh = scene.add(mesh), .transform = moved({9, 9, 9}).rotate(turn).scale(scale)});
    return !scene.bounds().isEmpty();
  };
  CHECK(counts(unit_square(), {1, 1, 0}));
  CHECK(counts(unit_square(), {1e-30, 1e-30, 1e-30}));
  CHECK_FALSE(counts(unit_square(), {1, 0, 1}));
  CHECK_FALSE(counts(unit_square(), {0, 0, 0}));
  for (const Topology topology : {Topology::lines, Topology::points}) {
    const Mesh mesh{.positions = unit_square().positions, .topology = topology};
    CHECK(counts(mesh, {1, 0, 0}));
    CHECK_FALSE(counts(mesh, {0, 0, 0}));
  }
}

TEST_CASE("a far vertex does not push the near plane past the rest of its mesh") {
  const std::vector<std::uint32_t> indices{0, 1, 2};
  for (const float far : {1e7f, 1e20f}) {
    const std::vector<float> positions{-1, -1, -2, 1, -1, -2, 0, 1, -2, 0, 0, -far};
    Scene scene;
    scene.add(Instance{.mesh = scene.add(Mesh{.positions = positions, .indices = indices})});
    for (const Mode mode : all_modes) {
      const Frame frame =
          renderers()[0].render(scene, ahead(), {.size = {1, 1}, .mode = mode, .outputs = {.depth = true}});
      CHECK(frame.depth(0, 0) == doctest::Approx(2));
    }
  }
}

TEST_CASE("the ground lies under the lowest vertex that is drawn") {
  const std::vector<float> positions{-1, 0, 0, 1, 0, 0, 0, 1, 0, 0, -70, 0};
  const std::vector<std::uint32_t> indices{0, 1, 2};
  Scene scene;
  const InstanceId id = scene.add(Instance{.mesh = scene.add(Mesh{.positions = positions, .indices = indices})});
  add_cube(scene, {}, placed({0, -50, 0}, Vec3::Zero()));
  CHECK((scene.counts(id).triangles == 1 && scene.counts(id).vertices == 4));
  const auto with = [&](const Ground& ground) {
    const Camera camera = Camera::perspective(look_at({0, 2, 3}, Vec3::Zero()));
    return renderers()[0].render(scene, camera, {.size = {24, 24}, .ground = ground}).color;
  };
  CHECK(with({}) == with({.height = 0}));
  CHECK(with({}) != with({.height = -50}));
}

}  // namespace
}  // namespace tessera::test
