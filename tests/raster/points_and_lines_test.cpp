// Rasterizing and loading point and line primitives.
#include <cmath>

#include "support/files.h"
#include "support/inline_models.h"
#include "support/oracle.h"

namespace tessera::test {
namespace {

InstanceId add_points_or_lines(Scene& scene, const Mesh& mesh, const Material& material = {}) {
  return scene.add(Instance{scene.add(mesh), scene.add(material)});
}

TEST_CASE("a point covers the samples of its square, and the nearest point is visible") {
  constexpr Size size{150, 90};
  Random random(5);
  std::vector<float> positions;  // off the sample grid; some lie outside the frame
  for (int i = 0; i < 300; ++i) {
    positions.insert(positions.end(), {static_cast<float>(random.below(170 * 16) - 160) / 16 + 1.0f / 64,
                                       static_cast<float>(160 - random.below(110 * 16)) / 16 + 1.0f / 64,
                                       static_cast<float>(-1 - i * 7 % 300)});
  }
  Scene scene;
  add_points_or_lines(scene, {.positions = positions, .topology = Topology::points});

  for (const float side : {1.0f, 2.5f, 19.0f}) {
    const auto depth_at = [&](double x, double y) {
      float nearest = 0;
      for (std::size_t i = 0; i < positions.size(); i += 3) {
        const bool covers = std::max(std::abs(positions[i] - x), std::abs(positions[i + 1] + y)) < side / 2;
        if (covers && (nearest == 0 || -positions[i + 2] < nearest)) nearest = -positions[i + 2];
      }
      return nearest;
    };
    Image<float> depth(size), coverage(size);
    for (int i = 0; i < size.width * size.height; ++i) {
      const int x = i % size.width, y = i / size.width;
      depth(x, y) = depth_at(x + 0.5, y + 0.5);
      for (const auto& [dx, dy] : {std::pair{3, 7}, {7, 5}, {1, 3}, {5, 1}})
        coverage(x, y) += depth_at(x + dx / 8.0, y + dy / 8.0) > 0 ? 0.25f : 0;
    }
    Settings settings = plain_settings(size, 4);
    settings.point_size = side;
    FOR_EACH_WIDTH {
      const Frame frame = renderer.render(scene, pixel_camera(size), settings);
      CHECK(frame.depth == depth);
      CHECK(count_pixels(size, [&](int x, int y) { return frame.linear(x, y).a != coverage(x, y); }) == 0);
    }
  }
}

TEST_CASE("a line covers a rectangle of its width, with interpolated depth and colour") {
  constexpr Size size{100, 100};
  const std::vector<float> positions{10, -20, -1, 90, -80, -3}, colors{0, 0, 0, 1, 1, 1, 1, 1};
  Scene scene;
  add_points_or_lines(scene, {.positions = positions, .colors = colors, .topology = Topology::lines});
  Settings settings = plain_settings(size);
  settings.line_width = 7;
  FOR_EACH_WIDTH {
    const Frame frame = renderer.render(scene, pixel_camera(size), settings);
    CHECK(
        count_pixels(size, [&](int x, int y) {
          const double along = (0.8 * (x - 9.5) + 0.6 * (y - 19.5)) / 100, across = 0.8 * (y - 19.5) - 0.6 * (x - 9.5);
          const double inside = std::min({3.5 - std::abs(across), 100 * along, 100 - 100 * along});
          if (inside < 0.01) return inside < -0.01 && frame.depth(x, y) != 0;
          return std::abs(frame.depth(x, y) - (1 + 2 * along)) > 1e-3 || std::abs(frame.linear(x, y).r - along) > 1e-3;
        }) == 0);
  }
}

TEST_CASE("a line that crosses the near plane is clipped, and keeps its width") {
  const std::vector<float> positions{0, -1, 5, 0, -1, -100};
  Scene scene;
  add_points_or_lines(scene, {.positions = positions, .topology = Topology::lines});
  Settings settings = plain_settings({64, 64});
  settings.line_width = 4;
  FOR_EACH_WIDTH {
    const Frame frame = renderer.render(scene, ahead(), settings);
    CHECK(count_pixels({64, 64}, [&](int x, int y) {
            const double expected = y >= 32 && x >= 30 && x < 34 ? 32 / (y - 31.5) : 0;
            return std::abs(frame.depth(x, y) - expected) > 0.01 * expected;
          }) == 0);
  }
}

TEST_CASE("points with normals are lit on the side that faces the camera, and rays do not hit them") {
  const std::vector<float> positions{0, 0, -1}, normals{0, 0, -1};
  Scene cloud, wall;
  add_points_or_lines(cloud, {.positions = positions, .normals = normals, .topology = Topology::points});
  add_wall(wall, {});
  for (Scene* scene : {&cloud, &wall}) scene->add(Light{.direction = {0, -1, -1}});
  const double analytic = reflectance({}, Vec3::UnitZ(), Vec3::UnitZ(), Vec3(0, 1, 1).normalized()).x();
  FOR_EACH_WIDTH {
    const float expected = renderer.render(wall, ahead(), plain_settings({1, 1})).linear(0, 0).r;
    CHECK(expected / analytic == doctest::Approx(1).epsilon(0.003));
    for (const Mode mode : {Mode::raster, Mode::hybrid})
      CHECK(renderer.render(cloud, ahead(), traced_settings(mode, {1, 1})).linear(0, 0).r == doctest::Approx(expected));
    CHECK(renderer.render(cloud, ahead(), traced_settings(Mode::ray, {1, 1})).depth(0, 0) == 0);
  }
}

TEST_CASE("occlusion culling keeps a large point whose centre is hidden") {
  const std::vector<float> positions{-0.3f, 0, -2};
  Scene scene;
  add_square(scene, {}, moved({-1, 0, -1}));
  add_points_or_lines(scene, {.positions = positions, .topology = Topology::points});
  Settings settings = plain_settings({256, 256});
  settings.point_size = 60;
  settings.occlusion = Occlusion::last_visible;
  FOR_EACH_WIDTH {
    for (int frame = 0; frame < 3; ++frame) CHECK(renderer.render(scene, ahead(), settings).depth(133, 128) == 2);
  }
}

TEST_CASE("points and lines are read from glTF, OBJ and PLY") {
  const auto primitive_counts = [](const Scene& scene) {
    return std::array{scene.counts().triangles, scene.counts().lines, scene.counts().points};
  };
  using Expected = std::array<std::size_t, 3>;
  for (const auto& [mode, expected] :
       {std::pair{0, Expected{0, 0, 4}}, {1, {0, 2, 0}}, {2, {0, 4, 0}}, {3, {0, 3, 0}}}) {
    Model model;
    model.primitive().erase("indices");
    model.primitive()["mode"] = mode;
    CHECK(primitive_counts(model.load()) == expected);
  }
  const std::string vertices = "v -0.5 0.5 0 1 0 0\nv 0.5 -0.5 0 0 0 1\nv 9 9 0 0 1 0\n";
  CHECK(primitive_counts(load_text("a.obj", vertices + "l 1 2 -1\nf 1 2 3\np 1 2 3\np 1\n")) == Expected{1, 2, 4});

  const std::string header =
      "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n"
      "property uchar red\nproperty uchar green\nproperty uchar blue\nend_header\n";
  for (const Scene& cloud : {load_text("a.obj", vertices),
                             load_text("a.ply", header + "-0.5 0.5 0 255 0 0\n0.5 -0.5 0 0 0 255\n9 9 0 0 255 0\n")}) {
    CHECK(primitive_counts(cloud) == Expected{0, 0, 3});
    const Image<Rgba8> image = from_above(cloud, 10);
    CHECK(image(2, 2) == Rgba8{255, 0, 0, 255});
    CHECK(image(7, 7) == Rgba8{0, 0, 255, 255});
  }
}

}  // namespace
}  // namespace tessera::test
