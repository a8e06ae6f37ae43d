#include <algorithm>
#include <cmath>
#include <map>

#include "scene/scene_data.h"
#include "support/scenes.h"

namespace tessera::test {
namespace {

std::vector<Triangle> triangles_in(const MeshData& mesh) {
  std::vector<Triangle> triangles(mesh.triangle_count());
  for (std::size_t i = 0; i < mesh.indices().size(); ++i)
    triangles[i / 3][i % 3] = Eigen::Vector3f(mesh.vertices().position(mesh.indices()[i]).data()).cast<double>();
  return triangles;
}

double distance_to(const Triangle& t, const Vec3& point) {
  const Vec3 normal = (t[1] - t[0]).cross(t[2] - t[0]);
  double to_edges = 1e30;
  bool is_inside = true;
  for (int k = 0; k < 3; ++k) {
    const Vec3 edge = t[(k + 1) % 3] - t[k], from = point - t[k];
    is_inside = is_inside && edge.cross(from).dot(normal) > 0;
    to_edges = std::min(to_edges, (from - edge * std::clamp(from.dot(edge) / edge.squaredNorm(), 0.0, 1.0)).norm());
  }
  return is_inside ? std::abs((point - t[0]).dot(normal.normalized())) : to_edges;
}

// Estimates the one-sided Hausdorff distance by brute force, from random corners and inner points.
double farthest_from(const std::vector<Triangle>& from, const std::vector<Triangle>& to, Random& random) {
  double farthest = 0;
  for (int i = 0; i < 60; ++i) {
    const Triangle& t = from[random.below(static_cast<int>(from.size()))];
    const Vec3 weights = i % 2 == 0 ? Vec3::UnitX() : Vec3(random.in_cube(1).cwiseAbs());
    const Vec3 point = (t[0] * weights[0] + t[1] * weights[1] + t[2] * weights[2]) / weights.sum();
    double nearest = 1e30;
    for (const Triangle& other : to) nearest = std::min(nearest, distance_to(other, point));
    farthest = std::max(farthest, nearest);
  }
  return farthest;
}

// In a closed surface, each edge is used as often in one direction as in the other.
bool is_watertight(const std::vector<Triangle>& triangles) {
  std::map<std::array<double, 6>, int> uses;
  for (const Triangle& t : triangles) {
    for (int k = 0; k < 3; ++k) {
      const Vec3 &a = t[k], &b = t[(k + 1) % 3];
      ++uses[{a.x(), a.y(), a.z(), b.x(), b.y(), b.z()}];
      --uses[{b.x(), b.y(), b.z(), a.x(), a.y(), a.z()}];
    }
  }
  return std::ranges::all_of(uses, [](const auto& use) { return use.second == 0; });
}

Settings lod_settings(float lod, Mode mode = Mode::raster) {
  Settings settings = traced_settings(mode, {64, 64});
  settings.outputs = {.linear = true, .depth = true, .instance_ids = true, .triangle_ids = true, .uv = true};
  settings.lod = lod;
  return settings;
}

TEST_CASE("every level of a random mesh is closed, and lies within its error of the original") {
  for (unsigned seed = 0; seed < 4; ++seed) {
    Random random(seed);
    Scene scene;
    add_triangles(scene, ball(16, 0.03 * seed * seed, random), {});
    std::ignore = renderers()[0].render(scene, ahead(), lod_settings(1));
    const MeshData& mesh = *detail::Access::read(scene).meshes.at(0)->get();
    const std::vector<Triangle> original = triangles_in(mesh);
    CHECK(!mesh.lod_levels().empty());
    for (const LodLevel& level : mesh.lod_levels()) {
      const std::vector<Triangle> coarse = triangles_in(*level.mesh);
      CHECK(is_watertight(coarse));
      CHECK(farthest_from(original, coarse, random) <= level.error);
      CHECK(farthest_from(coarse, original, random) <= level.error);
    }
  }
}

TEST_CASE("a silhouette moves by no more than the error in pixels, under any transform") {
  Random random(5);
  Scene scene;
  const InstanceId id = add_triangles(scene, ball(48, 0.004, random), {});
  for (int i = 0; i < 8; ++i) {
    scene.set_transform(id, moved(random.in_cube(2) - 6 * Vec3::UnitZ())
                                .rotate(Eigen::AngleAxisd(i, Vec3::UnitX()))
                                .scale(Vec3(1.5, i % 2 == 0 ? 0.5 : -1, 1)));
    const Camera camera = i < 6 ? ahead() : Camera::orthographic(Transform::Identity(), 9);
    Renderer& renderer = renderers()[i % renderers().size()];
    const Frame exact = renderer.render(scene, camera, lod_settings(0)),
                coarse = renderer.render(scene, camera, lod_settings(1));
    CHECK(coarse.stats.triangles_drawn < exact.stats.triangles_drawn / 2);
    CHECK(count_pixels({62, 62}, [&](int x, int y) {
            return count_pixels({3, 3}, [&](int dx, int dy) {
                     return exact.instance_ids(x + dx, y + dy) == coarse.instance_ids(x + 1, y + 1);
                   }) == 0;
          }) == 0);
    // A triangle id names an original triangle near the surface that was drawn.
    CHECK(count_pixels({64, 64}, [&](int x, int y) {
            if (coarse.instance_ids(x, y) == 0) return false;
            const Vec3 point = camera.unproject({x + 0.5, y + 0.5, coarse.depth(x, y)}, {64, 64});
            return distance_to(scene.corners(id, coarse.triangle_ids(x, y)), point) > 1.2;
          }) == 0);
  }
}

TEST_CASE("UV seams stay where they are, and no crack opens between meshes that share a border") {
  const MeshArrays sphere = sphere_mesh(1, 96);
  MeshArrays top = sphere, bottom = sphere;
  top.indices.resize(sphere.indices.size() / 2);
  bottom.indices.erase(bottom.indices.begin(), bottom.indices.begin() + std::ssize(top.indices));
  Scene scene;
  for (const MeshArrays& half : {top, bottom}) scene.add(Instance{scene.add(half)});
  const Camera camera = Camera::orthographic(look_at({0.5, 0.3, -4}, Vec3::Zero()), 2.4);
  const Frame exact = renderers()[0].render(scene, camera, lod_settings(0)),
              coarse = renderers()[0].render(scene, camera, lod_settings(2));
  CHECK(coarse.stats.triangles_drawn < exact.stats.triangles_drawn / 2);
  CHECK(count_pixels({64, 64}, [&](int x, int y) {
          if (std::hypot(x - 31.5, y - 31.5) > 20) return false;
          const double du = std::remainder(coarse.uv(x, y)[0] - exact.uv(x, y)[0], 1);
          return coarse.instance_ids(x, y) == 0 || std::hypot(du, coarse.uv(x, y)[1] - exact.uv(x, y)[1]) > 0.03;
        }) == 0);
}

TEST_CASE("a wire that is far thinner than the error keeps its length") {
  Scene scene;
  scene.add(Instance{scene.add(capsule_mesh(0.01, 2, 32)), {}, moved({0.5 / 16, 0, -3})});
  const Frame frame = renderers()[0].render(scene, Camera::orthographic(Transform::Identity(), 4), lod_settings(1));
  CHECK(count_pixels({64, 64}, [&](int x, int y) { return frame.instance_ids(x, y) != 0; }) >= 30);
}

TEST_CASE("a level of detail casts the exact shadow, and gets no acne from it") {
  Scene scene;
  scene.add(Instance{scene.add(sphere_mesh(1, 96)), {}, moved({0, 0, -4})});
  const InstanceId wall = add_square(scene, {}, placed({0, 0, -6}, Vec3::Constant(9)));
  scene.add(Light{.direction = {0.7, 0, -1}});
  const auto frame_of = [&](float lod, Mode mode) {
    return renderers()[0].render(scene, ahead(), lod_settings(lod, mode));
  };
  const Frame exact = frame_of(0, Mode::hybrid), coarse = frame_of(1, Mode::hybrid),
              unshadowed = frame_of(1, Mode::raster);
  CHECK(count_pixels({64, 64}, [&](int x, int y) {
          const float seen = coarse.linear(x, y).g, lit = unshadowed.linear(x, y).g;
          if (coarse.instance_ids(x, y) != wall.number()) return lit > 0.08f && seen < 0.99f * lit;
          return exact.instance_ids(x, y) == wall.number() && seen != exact.linear(x, y).g;
        }) == 0);
  CHECK(frame_of(1, Mode::ray).depth == frame_of(0, Mode::ray).depth);
  CHECK(contains(message_of<ArgumentError>([&] { frame_of(-1, Mode::raster); }), "level of detail"));
}

TEST_CASE("the front still wins where two meshes lie back to back") {
  Random random(2);
  std::vector<Triangle> outside = ball(40, 0.003, random), inside(outside.rbegin(), outside.rend());
  for (Triangle& t : inside) std::swap(t[0], t[1]);
  Scene scene;
  add_triangles(scene, outside, {.double_sided = true});
  const InstanceId lining = add_triangles(scene, inside, {.double_sided = true});
  FOR_EACH_WIDTH for (const Camera& camera :
                      {Camera::perspective(moved({0, 0, 4})), Camera::orthographic(moved({0, 0, 4}), 3)}) {
    const Frame frame = renderer.render(scene, camera, lod_settings(1));
    CHECK(frame.stats.triangles_drawn < outside.size());
    CHECK(count_pixels({64, 64}, [&](int x, int y) {
            return std::hypot(x - 31.5, y - 31.5) < 18 && frame.instance_ids(x, y) == lining.number();
          }) == 0);
  }
}

TEST_CASE("glass and meshes that change are drawn exactly, and keep their motion") {
  MeshArrays sphere = sphere_mesh(1, 48);
  const std::vector<float> rest = sphere.positions;
  for (std::size_t i = 0; i < rest.size(); i += 3)
    sphere.positions[i] = std::min(rest[i], 0.3f) + 1;  // It makes a crease.
  for (int kind = 0; kind < 3; ++kind) {
    Scene scene;
    const MeshId mesh = scene.add(Mesh{rest, sphere.indices});
    scene.add(Instance{mesh, scene.add(Material{.transmission = kind == 0 ? 1.0f : 0.0f}), moved({0, 0, -8})});
    if (kind == 1) scene.smooth_normals(mesh, 30);
    Settings settings = lod_settings(2, Mode::hybrid);
    settings.outputs.motion = true;
    settings.motion_since = Moment{.scene = scene};
    if (kind == 1) scene.set_vertices(mesh, sphere.positions);
    if (kind == 2) scene.replace(mesh, Mesh{sphere.positions, sphere.indices});
    const Frame coarse = renderers()[0].render(scene, ahead(), settings);
    settings.lod = 0;
    CHECK(coarse.depth == renderers()[0].render(scene, ahead(), settings).depth);
    if (kind > 0) CHECK(coarse.motion(35, 32)[0] == doctest::Approx(32.0 / 7).epsilon(0.02));
  }
}

TEST_CASE("vertices that share a position can be moved apart after a frame has welded them") {
  std::vector<Triangle> triangles{{Vec3(-1, -1, -2), {1, -1, -2}, {0, 1, -2}},
                                  {Vec3(0, 1, -2), {1, -1, -2}, {2, 1, -2}}};
  Scene scene, fresh;
  const InstanceId id = add_triangles(scene, triangles, {});
  std::ignore = renderers()[0].render(scene, ahead(), lod_settings(0));
  triangles[1][0] = {1, 1, -2};
  scene.set_vertices(scene.get(id).mesh, flatten(triangles));
  add_triangles(fresh, triangles, {});
  CHECK(renderers()[0].render(scene, ahead(), lod_settings(0)).depth ==
        renderers()[0].render(fresh, ahead(), lod_settings(0)).depth);
}

}  // namespace
}  // namespace tessera::test
