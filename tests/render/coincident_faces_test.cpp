#include <algorithm>

#include "support/scenes.h"

namespace tessera::test {
namespace {

constexpr Rgba8 front_color{255, 0, 0, 255}, back_color{0, 0, 255, 255};

Material two_sided(const Color& color) { return {.base_color = color, .double_sided = true, .unlit = true}; }

// Splits a quad along the diagonal from its corner `first`.
std::vector<Triangle> split_quad(std::array<Vec3, 4> corners, int first) {
  std::ranges::rotate(corners, corners.begin() + first);
  return {{corners[0], corners[1], corners[2]}, {corners[0], corners[2], corners[3]}};
}

// Returns a parallelogram of any slant that faces the origin. Every third one is a floor that passes under the camera.
std::array<Vec3, 4> facing_quad(int number, double scale, Random& random) {
  const bool is_floor = number % 3 == 0;
  const Vec3 center = scale * (Vec3(0, is_floor ? -1 : 0, -3) + random.in_cube(0.3));
  const Vec3 a = scale * (is_floor ? Vec3(Vec3(40, 0, 0) + random.in_cube(2)) : random.in_cube(1.5));
  Vec3 b = scale * (is_floor ? Vec3(Vec3(0, 0, 40) + random.in_cube(2)) : random.in_cube(1.5));
  if (a.cross(b).dot(center) > 0) b = -b;
  return {center - a - b, center + a - b, center + a + b, center - a + b};
}

TEST_CASE("of two back-to-back faces, the one that faces the camera shows") {
  Random random(17);
  int covered = 0;
  for (int number = 0; number < 60; ++number) {
    CAPTURE(number);
    std::array<Vec3, 4> corners = facing_quad(number, std::pow(10.0, random.between(-3, 3)), random);
    const std::vector<Triangle> front = split_quad(corners, random.below(4));
    std::ranges::reverse(corners);
    const std::vector<Triangle> back = split_quad(corners, random.below(4));
    Scene scene;
    const bool front_first = number % 2 == 0;
    add_triangles(scene, front_first ? front : back, two_sided(front_first ? Color{1, 0, 0} : Color{0, 0, 1}));
    add_triangles(scene, front_first ? back : front, two_sided(front_first ? Color{0, 0, 1} : Color{1, 0, 0}));
    for (const Mode mode : all_modes) {
      CAPTURE(static_cast<int>(mode));
      Settings settings = traced_settings(mode, {48, 40}, 4);
      settings.samples = 2;
      FOR_EACH_WIDTH {
        const Image<Rgba8> color = renderer.render(scene, ahead(), settings).color;
        CHECK(count_pixels(color.size(), [&](int x, int y) { return color(x, y).b > 0; }) == 0);
        covered += static_cast<int>(std::ranges::count(color.pixels(), front_color));
      }
    }
  }
  CHECK(covered > 10'000);
}

TEST_CASE("a mirrored instance keeps its front face, and a back face still hides what lies behind it") {
  const Transform turned = moved({0, 0, -1}) * Eigen::AngleAxisd(std::acos(-1.0), Vec3::UnitY());
  for (const double gap : {0.0, 1e-3}) {
    Scene scene;
    add_square(scene, two_sided({1, 0, 0}), placed({0, 0, -1 - gap}, {-1, 1, 1}));
    add_square(scene, two_sided({0, 0, 1}), turned);
    for (const Mode mode : all_modes) {
      FOR_EACH_WIDTH {
        const Frame frame = renderer.render(scene, ahead(), traced_settings(mode, {8, 8}));
        CHECK(frame.color(3, 4) == (gap == 0 ? front_color : back_color));
      }
    }
    // The bias orders the hits, but does not move them.
    const RayHit hit = renderers()[0].intersect(scene, std::array{Ray{{0.1, 0.3, 0}, {0, 0, -1}}})[0];
    CHECK(hit.distance == doctest::Approx(1).epsilon(2e-7));
  }
}

TEST_CASE("the blended back face of an opaque front face does not tint it") {
  Scene scene;
  add_wall(scene, two_sided({1, 0, 0}));
  Material veil = two_sided({0, 0, 1});
  veil.alpha_mode = AlphaMode::blend;
  veil.alpha = 0.5f;
  add_square(scene, veil, moved({0, 0, -1}) * Eigen::AngleAxisd(std::acos(-1.0), Vec3::UnitY()));
  for (const Mode mode : all_modes) {
    FOR_EACH_WIDTH CHECK(renderer.render(scene, ahead(), traced_settings(mode, {8, 8})).color(3, 4) == front_color);
  }
}

TEST_CASE("among copies of one mesh, rays hit the last, from any direction") {
  Random random(3);
  for (int number = 0; number < 16; ++number) {
    CAPTURE(number);
    Transform transform = placed(random.in_cube(0.5), Vec3::Ones() + random.in_cube(0.3));
    if (number % 4 == 3) transform.prerotate(Eigen::AngleAxisd(1, random.in_cube(1).normalized()));
    const bool instanced = number % 2 == 0;
    Scene scene;
    const MeshId shared = scene.get(add_cube(scene, {}, transform)).mesh;
    for (int copy = 0; copy < 20; ++copy) {
      const Material material{.base_color = copy < 19 ? Color{0, 0, 1} : Color{1, 0, 0}, .unlit = true};
      if (!instanced) add_cube(scene, material, transform);
      if (instanced) scene.add(Instance{.mesh = shared, .material = scene.add(material), .transform = transform});
    }
    const Camera camera = Camera::perspective(look_at(4 * random.in_cube(1).normalized(), {0, 0, 0}));
    FOR_EACH_WIDTH {
      const Image<Rgba8> color = renderer.render(scene, camera, traced_settings(Mode::ray, {64, 64})).color;
      CHECK(count_pixels(color.size(), [&](int x, int y) { return color(x, y).a > 0 && color(x, y) != front_color; }) ==
            0);
    }
  }
}

}  // namespace
}  // namespace tessera::test
