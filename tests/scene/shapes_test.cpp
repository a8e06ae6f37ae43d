// The meshes of simple shapes, smooth normals, and reading meshes and textures back.
#include <cmath>
#include <numbers>
#include <utility>

#include "support/scenes.h"

namespace tessera::test {
namespace {

Vec3 triple_at(const std::vector<float>& values, std::size_t index) {
  return Eigen::Vector3f(&values[3 * index]).cast<double>();
}

// By the divergence theorem, the volume is right only if the mesh is closed and faces outwards.
double enclosed_volume(const MeshArrays& mesh) {
  double volume = 0;
  for (std::size_t i = 0; i < mesh.indices.size(); i += 3) {
    const auto corner = [&](int k) -> Vec3 { return triple_at(mesh.positions, mesh.indices[i + k]) + Vec3(1, 2, 3); };
    const Vec3 face = (corner(1) - corner(0)).cross(corner(2) - corner(0));
    CHECK(face.normalized().dot(triple_at(mesh.normals, mesh.indices[i])) > 0.99);
    volume += face.dot(corner(0)) / 6;
  }
  return volume;
}

TEST_CASE("each shape has its analytic volume, and normals that agree with its faces") {
  constexpr double pi = std::numbers::pi;
  CHECK(enclosed_volume(box_mesh(1, 2, 3)) == doctest::Approx(6));
  CHECK(enclosed_volume(sphere_mesh(2, 64)) == doctest::Approx(4 * pi * 8 / 3).epsilon(0.005));
  CHECK(enclosed_volume(cylinder_mesh(2, 3, 64)) == doctest::Approx(pi * 4 * 3).epsilon(0.005));
  CHECK(enclosed_volume(capsule_mesh(2, 3, 64)) == doctest::Approx(pi * 4 * 3 + 4 * pi * 8 / 3).epsilon(0.005));
  CHECK(enclosed_volume(plane_mesh(2, 3)) == doctest::Approx(2 * 3 * 2 / 3.0));  // It is the pyramid down to y = 0.
  CHECK(contains(message_of<ArgumentError>([] { std::ignore = box_mesh(1, 0, 1); }), "box's edge"));
  CHECK(contains(message_of<ArgumentError>([] { std::ignore = sphere_mesh(1, 2); }), "segments"));
  CHECK(contains(message_of<ArgumentError>([] { std::ignore = capsule_mesh(1, -1); }), "height"));
}

TEST_CASE("meshes and textures are read back as they were given, also far from the origin") {
  Random random(2);
  const auto values = [&](int count, double offset = 0) {
    std::vector<float> all(count);
    for (float& value : all) value = static_cast<float>(offset + random.between(0, 1));
    return all;
  };
  const MeshArrays given{values(12, 1e4), {3, 1, 0, 2}, values(12), values(16),
                         values(8),       values(8),    values(16), Topology::lines};
  Scene scene;
  const MeshArrays got = scene.get(scene.add(given));
  CHECK((got.positions == given.positions && got.indices == given.indices && got.normals == given.normals &&
         got.tangents == given.tangents && got.uv0 == given.uv0 && got.uv1 == given.uv1 && got.colors == given.colors &&
         got.topology == given.topology));
  CHECK(scene.get(scene.add(Mesh{.positions = values(9)})).indices == std::vector<std::uint32_t>{0, 1, 2});
  const TextureImage texture{random.image({5, 3}), {.wrap_v = Wrap::clamp}};
  const TextureImage copy = scene.get(scene.add(texture));
  CHECK((copy.texels == texture.texels && copy.sampler == texture.sampler));
}

TEST_CASE("smooth normals keep the creases above their angle, and follow the vertices") {
  MeshArrays cylinder = cylinder_mesh(1, 2, 24);
  cylinder.normals.clear();
  Scene scene;
  const MeshId id = scene.add(cylinder);
  scene.smooth_normals(id, 30);
  for (const int axis : {1, 2}) {
    const MeshArrays mesh = scene.get(id);
    int wrong = 0;
    for (const std::uint32_t vertex : mesh.indices) {
      const Vec3 normal = triple_at(mesh.normals, vertex);
      Vec3 radial = triple_at(mesh.positions, vertex);
      const double side = std::exchange(radial[axis], 0);
      wrong += (normal - radial).norm() > 1e-4 && (normal - side * Vec3::Unit(axis)).norm() > 1e-4;
    }
    CHECK(wrong == 0);
    for (std::size_t i = 0; i < cylinder.positions.size(); i += 3)  // The axis turns from Y to Z.
      cylinder.positions[i + 1] = -std::exchange(cylinder.positions[i + 2], cylinder.positions[i + 1]);
    scene.set_vertices(id, cylinder.positions);
  }

  // Angle weights make the normal of a cube's corner its diagonal, however the faces are cut into triangles.
  const MeshId cube = scene.add(box_mesh(2, 2, 2));
  scene.smooth_normals(cube);
  const MeshArrays round = scene.get(cube);
  for (const std::uint32_t vertex : round.indices)
    CHECK(triple_at(round.normals, vertex).isApprox(triple_at(round.positions, vertex).normalized(), 1e-5));
  CHECK(contains(message_of<ArgumentError>([&] { scene.smooth_normals(cube, 181); }), "crease angle"));
}

}  // namespace
}  // namespace tessera::test
