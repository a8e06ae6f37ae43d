#include "scene/tangents.h"

#include <cmath>
#include <numbers>

#include "core/threads.h"
#include "support/scenes.h"

namespace tessera::test {
namespace {

// A mesh whose normals are +Z, with the tangents that are generated for it.
struct FlatMesh {
  void generate(const std::optional<UvMatrix>& transform = std::nullopt) {
    std::vector<float> normals;
    const auto arrays = [&] {
      while (normals.size() < positions.size()) normals.insert(normals.end(), {0, 0, 1});
      return Mesh{.positions = positions, .normals = normals, .uv1 = uvs};
    };
    Arena(2).run([&] {
      TangentGenerator generator(1, transform);
      copied = generator.group_vertices(arrays(), indices);
      for (const std::size_t vertex : copied) {
        for (int k = 0; k < 3; ++k) positions.push_back(positions[3 * vertex + k]);
        for (int k = 0; k < 2; ++k) uvs.push_back(uvs[2 * vertex + k]);
      }
      tangents = generator.tangents(arrays(), indices);
    });
  }

  [[nodiscard]] bool has(std::size_t corner, const Vec3& direction, float w) const {
    const Eigen::Vector4f tangent(&tangents[std::size_t{4} * indices[corner]]);
    return tangent.head<3>().cast<double>().isApprox(direction.normalized(), 1e-4) && tangent.w() == w;
  }

  std::vector<float> positions, uvs;
  std::vector<std::uint32_t> indices, copied{};
  std::vector<float> tangents{};
};

TEST_CASE("a tangent is the mean of the directions of u, weighted by the angles of the corners") {
  // At the origin, the first triangle has 90 degrees with u along (1, 0), and the second 45 with u along (1, -1).
  FlatMesh mesh{{0, 0, 0, 1, 0, 0, 0, 1, 0, -1, 1, 0}, {0, 0, 1, 0, 0, -1, -1, 0}, {0, 1, 2, 0, 2, 3}};
  SUBCASE("with shared vertices") {}
  SUBCASE("with equal vertices") {
    mesh.positions.insert(mesh.positions.end(), {-0.0f, 0, 0, 0, 1, 0});
    mesh.uvs.insert(mesh.uvs.end(), {0, 0, 0, -1});
    mesh.indices = {0, 1, 2, 4, 5, 3};
  }
  mesh.generate();
  const Vec3 mean = 90 * Vec3::UnitX() + 45 * Vec3(1, -1, 0).normalized();
  CHECK(mesh.copied.empty());
  CHECK((mesh.has(0, mean, 1) && mesh.has(3, mean, 1)));
  CHECK((mesh.has(1, Vec3::UnitX(), 1) && mesh.has(5, {1, -1, 0}, 1)));
}

TEST_CASE("the vertices on the seam of mirrored texture coordinates are split") {
  FlatMesh mesh{{0, 0, 0, 1, 0, 0, 0, 1, 0, -1, 0, 0}, {0, 0, 1, 0, 0, -1, 1, 0}, {0, 1, 2, 0, 2, 3}};
  mesh.generate();
  CHECK(mesh.copied == std::vector<std::uint32_t>{0, 2});
  for (int k = 0; k < 3; ++k) CHECK((mesh.has(k, Vec3::UnitX(), 1) && mesh.has(3 + k, -Vec3::UnitX(), -1)));
}

TEST_CASE("triangles that touch only at a vertex do not share a tangent") {
  FlatMesh mesh{{0, 0, 0, 1, 0, 0, 0, 1, 0, -1, 0, 0, 0, -1, 0}, {0, 0, 1, 0, 0, -1, 1, 0, 0, -1}, {0, 1, 2, 0, 3, 4}};
  mesh.generate();
  CHECK((mesh.has(0, Vec3::UnitX(), 1) && mesh.has(3, -Vec3::UnitX(), 1)));
}

TEST_CASE("a triangle without area in the texture takes the tangents of its neighbours") {
  FlatMesh mesh{{0, 0, 0, 1, 0, 0, 0, 1, 0, -1, 0, 0}, {0, 0, 1, 0, 0, -1, 0, 0}, {0, 2, 3, 0, 1, 2}};
  mesh.generate();
  CHECK(mesh.copied.empty());
  CHECK((mesh.has(0, Vec3::UnitX(), 1) && mesh.has(1, Vec3::UnitX(), 1)));
}

TEST_CASE("the tangents of a fan follow any linear transform of its texture coordinates") {
  Random random(1);
  for (int round = 0; round < 20; ++round) {
    constexpr std::uint32_t spokes = 50;
    FlatMesh mesh{{0, 0, 0}, {0, 0}, {}};
    for (std::uint32_t i = 0; i < spokes; ++i) {
      const double angle = 2 * std::numbers::pi * i / spokes, radius = random.between(1, 2);
      const auto x = static_cast<float>(radius * std::cos(angle)), y = static_cast<float>(radius * std::sin(angle));
      mesh.positions.insert(mesh.positions.end(), {x, y, 0});
      mesh.uvs.insert(mesh.uvs.end(), {x, y});
      mesh.indices.insert(mesh.indices.end(), {0, 1 + i, 1 + (i + 1) % spokes});
    }
    const Eigen::Vector3f u = random.in_cube(1).cast<float>(), v = random.in_cube(1).cast<float>();
    mesh.generate(UvMatrix{{{u.x(), u.y(), u.z()}, {v.x(), v.y(), v.z()}}});

    // The columns of the inverse are the derivatives of the position. The bitangent points against that by v.
    const Eigen::Matrix2d inverse = Eigen::Matrix2d{{u.x(), u.y()}, {v.x(), v.y()}}.inverse();
    const Vec3 right(inverse(0, 0), inverse(1, 0), 0), down(inverse(0, 1), inverse(1, 1), 0);
    int wrong = 0;
    for (std::size_t corner = 0; corner < mesh.indices.size(); ++corner)
      wrong += mesh.has(corner, right, Vec3::UnitZ().cross(right).dot(down) < 0 ? 1 : -1) ? 0 : 1;
    CHECK(wrong == 0);
  }
}

}  // namespace
}  // namespace tessera::test
