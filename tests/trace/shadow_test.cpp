#include <algorithm>
#include <cmath>
#include <numbers>

#include "support/scenes.h"

namespace tessera::test {
namespace {

constexpr Size shadow_size{48, 48};

// The ground is the plane z = -10. An occluder of 12 x 12 pixels is above it, behind the camera.
Scene occluded_ground(const Material& material, const Light& light, bool faces_light = true) {
  Scene scene;
  add_square(scene, {}, placed({24, -24, -10}, {30, 30, 1}));
  add_square(scene, material, placed({22, -20, 5}, {6, 6, faces_light ? 1.0 : -1.0}));
  scene.add(light);
  return scene;
}

const Light overhead{.direction = {0, 0, -1}};

TEST_CASE("shadows fall where geometry puts them, for each kind of light and both sides of a triangle") {
  const Vec3 light_position(20.1, -18.2, 25), slant(0.31, -0.22, -1);
  for (const LightType type : {LightType::directional, LightType::point, LightType::spot}) {
    const Light light{
        .type = type, .intensity = 1000, .position = light_position, .direction = slant, .outer_angle = 80};
    FOR_EACH_WIDTH for (const Mode mode : traced_modes) {
      const Scene scene = occluded_ground({}, light, mode == Mode::ray);
      const Frame unshadowed = renderer.render(scene, pixel_camera(shadow_size), plain_settings(shadow_size));
      const Frame frame = renderer.render(scene, pixel_camera(shadow_size), traced_settings(mode, shadow_size));
      const auto is_wrong = [&](int x, int y) {
        const Vec3 ground(x + 0.5, -y - 0.5, -10),
            to_light = type == LightType::directional ? Vec3(-slant) : Vec3(light_position - ground);
        const Vec3 at_occluder = ground + to_light * (15 / to_light.z()) - Vec3(22, -20, 5);
        const double expected = at_occluder.cwiseAbs().maxCoeff() < 6 ? 0 : unshadowed.linear(x, y).r;
        return std::abs(frame.linear(x, y).r - expected) > 1e-4 * expected || unshadowed.linear(x, y).r == 0;
      };
      CHECK(count_pixels(shadow_size, is_wrong) == 0);
    }
  }
}

TEST_CASE("with MSAA, each sample has its own shadow, also where an edge runs between two blocks") {
  // The edges lie at x = 15.8 and 27.3 and at y = 16.3 and 31.55, so they cover these fractions of the four samples.
  Scene scene;
  add_square(scene, {}, placed({24, -24, -10}, {300, 300, 1}));
  add_square(scene, {}, placed({21.55, -23.925, 5}, {5.75, 7.625, 1}));
  scene.add(overhead);
  FOR_EACH_WIDTH for (const Mode mode : traced_modes) {
    const Frame frame = renderer.render(scene, pixel_camera(shadow_size), traced_settings(mode, shadow_size, 4));
    const auto lit = [&](int x, int y) {
      return doctest::Approx(frame.linear(x, y).r / frame.linear(2, 2).r).epsilon(1e-3);
    };
    CHECK(lit(15, 20) == 0.75);
    CHECK(lit(27, 25) == 0.75);
    CHECK(lit(20, 16) == 0.25);
    CHECK(lit(20, 31) == 0.5);
  }
}

TEST_CASE("behind a straight edge, a light with a size leaves the segment of its disk") {
  // Both lights reach the edge, which is at x = 24 and 15 above the floor, over 10 pixels to each side of it.
  const Light sun{.direction = {0, 0, -1}, .angular_diameter = 67.38f};
  const Light lamp{.type = LightType::point, .intensity = 1e7, .position = {24, -24, 3005}, .radius = 2000};
  const auto open_fraction = [](int x) {
    const double d = std::clamp((x + 0.5 - 24) / 10, -1.0, 1.0);
    return 1 - (std::acos(d) - d * std::sqrt(1 - d * d)) / std::numbers::pi;
  };
  for (const Light& light : {sun, lamp}) {
    Scene caster;
    add_square(caster, {.base_color = {0, 0, 0}, .specular = 0}, placed({-476, 0, 5}, {500, 500, 1}));
    caster.add(light);
    Scene floor = caster;
    add_square(floor, {.specular = 0}, placed({24, -24, -10}, {300, 300, 1}));
    FOR_EACH_WIDTH for (const Mode mode : {Mode::hybrid, Mode::ray, Mode::path}) {
      Settings settings = traced_settings(mode, {48, 16});
      settings.samples = 256;
      if (mode == Mode::hybrid) settings.selective = Selective{};
      const Frame on_floor = renderer.render(floor, pixel_camera(settings.size), settings);
      settings.ground = Ground{Vec3::UnitZ(), -10};
      const Frame on_ground = renderer.render(caster, pixel_camera(settings.size), settings);
      for (int x = 4; x < 44; x += 3) {
        CHECK(on_floor.linear(x, 8).r / on_floor.linear(46, 8).r == doctest::Approx(open_fraction(x)).epsilon(0.04));
        CHECK(1 - on_ground.linear(x, 8).a == doctest::Approx(open_fraction(x)).epsilon(0.06));
      }
    }
  }
}

TEST_CASE("the sun's shadow of a thin post is as sharp on the ground as geometry makes it") {
  Scene scene;
  add_square(scene, {}, placed({21, 0, 5}, {1, 500, 1}));
  scene.add(Light{.direction = {0, 0, -1}, .angular_diameter = 0.53f});
  Settings settings = plain_settings(shadow_size);
  settings.ground = Ground{Vec3::UnitZ(), -10};
  FOR_EACH_WIDTH {
    const Frame frame = renderer.render(scene, pixel_camera(shadow_size), settings);
    CHECK(count_pixels(shadow_size,
                       [&](int x, int y) { return frame.linear(x, y).a != (x == 20 || x == 21 ? 1 : 0); }) == 0);
  }
}

TEST_CASE("a light's size must be in range") {
  CHECK(contains(message_of([] { Scene().add(Light{.radius = -1}); }), "radius"));
  CHECK(contains(message_of([] { Scene().add(Light{.angular_diameter = 91}); }), "angular diameter"));
}

TEST_CASE("an instance can cast or receive no shadow, and still stops ray queries") {
  for (const bool is_static : {false, true}) {
    for (const auto& [changed, member] : {std::pair{0, &Instance::receives_shadows}, {1, &Instance::casts_shadows}}) {
      Scene scene = occluded_ground({.base_color = {0, 0, 0}, .specular = 0}, overhead);
      if (is_static) scene.make_static();
      (void)renderers()[0].render(scene, pixel_camera(shadow_size), traced_settings(Mode::hybrid, shadow_size));
      Instance instance = scene.get(scene.instances()[changed]);
      instance.*member = false;
      scene.replace(scene.instances()[changed], instance);
      FOR_EACH_WIDTH {
        for (const Mode mode : {Mode::hybrid, Mode::ray, Mode::path}) {
          Settings settings = traced_settings(mode, shadow_size);
          settings.samples = 4;
          if (mode != Mode::path) settings.environment = white_environment();
          const Frame frame = renderer.render(scene, pixel_camera(shadow_size), settings);
          CHECK(frame.linear(22, 20).r / frame.linear(2, 2).r == doctest::Approx(1));
        }
        const std::vector<Ray> rays{{.origin = {22, -20, 0}, .direction = {0, 0, 1}}};
        CHECK(renderer.occluded(scene, rays)[0]);
      }
    }
  }
}

TEST_CASE("shadow rays respect the alpha test, and glass tints its shadow") {
  const auto transmittance_at = [](Renderer& renderer, const Scene& scene, int x) {
    const Frame frame = renderer.render(scene, pixel_camera(shadow_size), traced_settings(Mode::hybrid, shadow_size));
    return Vec3(rgb(frame.linear(x, 20)) / frame.linear(2, 2).r);
  };
  FOR_EACH_WIDTH {
    Scene scene = occluded_ground({}, overhead);
    Image<Rgba8> half({2, 1}, {255, 255, 255, 255});
    half(0, 0).a = 0;
    const Map masked{scene.add(Texture{half, {.magnify = Filter::nearest}})};
    scene.replace(scene.materials()[1], {.base_color_map = masked, .alpha_mode = AlphaMode::mask});
    CHECK(transmittance_at(renderer, scene, 18).isApprox(Vec3::Ones(), 1e-4));
    CHECK(transmittance_at(renderer, scene, 25).isZero());
    CHECK(transmittance_at(renderer, occluded_ground({.base_color = {1, 0.5f, 0}, .transmission = 0.8f}, overhead), 22)
              .isApprox(Vec3(0.8, 0.4, 0), 1e-4));
  }
}

TEST_CASE("with no bounces, glass is opaque and casts a full shadow") {
  Settings settings = traced_settings(Mode::hybrid, shadow_size);
  settings.bounces = 0;
  const Frame frame =
      renderers()[0].render(occluded_ground({.transmission = 1}, overhead), pixel_camera(shadow_size), settings);
  CHECK(frame.linear(22, 20).r == 0);
  CHECK(frame.linear(2, 2).r > 0);
}

TEST_CASE("no shadow ray is traced to a light that cannot reach the sample") {
  const auto rays_to = [](const Light& light) {
    return renderers()[0]
        .render(occluded_ground({}, light), pixel_camera(shadow_size), traced_settings(Mode::hybrid, shadow_size))
        .stats.rays;
  };
  CHECK(rays_to(overhead) == 48 * 48);
  CHECK(rays_to({.direction = {0, 0, 1}}) == 0);
  CHECK(rays_to({.type = LightType::spot, .position = {24, -24, 0}, .direction = {0, 0, 1}}) == 0);
  const auto in_range = [](int x, int y) { return Vec3(x + 0.5 - 24, y + 0.5 - 24, 10).norm() < 13; };
  CHECK(rays_to({.type = LightType::point, .position = {24, -24, 0}, .range = 13}) ==
        count_pixels(shadow_size, in_range));
}

TEST_CASE("there is no shadow acne and no light leak, from millimetre scale to large coordinates") {
  const Eigen::AngleAxisd turn(0.7, Vec3(1, 2, 3).normalized());
  const std::array<std::pair<double, Vec3>, 4> placements{
      {{1e-3, Vec3::Zero()}, {1, {30, 0, 7}}, {1e4, Vec3::Zero()}, {1, {4.5e5, 300, 5.4e6}}}};
  for (const auto& [scale, offset] : placements) {
    for (const bool shared : {false, true}) {
      const Transform pose = moved(offset).rotate(turn), room = Transform(pose).scale(scale);
      Scene scene;
      const InstanceId box = add_cube(scene, {.double_sided = true}, room);
      if (shared) scene.add(Instance{.mesh = scene.get(box).mesh, .transform = room * moved({0, 0, 5})});
      const Camera camera =
          Camera::perspective(pose * look_at(scale * Vec3(0.2, 0.1, 0.5), scale * Vec3(-1, -1, -1)), 100);
      Scene sunlit = scene;
      sunlit.add(Light{.direction = turn * Vec3(0.3, -1, 0.2)});
      scene.add(Light{.type = LightType::point,
                      .intensity = static_cast<float>(scale * scale),
                      .position = room * Vec3(0.3, 0.9, -0.4)});

      FOR_EACH_WIDTH for (const Mode mode : traced_modes) {
        CAPTURE(offset);
        Settings settings = traced_settings(mode, {64, 64}, 4);
        CHECK(renderer.render(sunlit, camera, settings).color == Image<Rgba8>({64, 64}, {0, 0, 0, 255}));
        const Frame shadowed = renderer.render(scene, camera, settings);
        settings.shadows = false;
        CHECK(psnr(shadowed.color, renderer.render(scene, camera, settings).color) > 70);
      }
    }
  }
}

TEST_CASE("a coarse sphere with smooth normals has no shadow-terminator artifacts") {
  Random random(1);
  const std::vector<float> points = flatten(ball(8, 0, random));
  Scene scene;
  scene.add(Instance{.mesh = scene.add(Mesh{.positions = points, .normals = points}), .transform = moved({0, 0, -3})});
  scene.add(Light{.intensity = 3, .direction = {-1, -0.4, -0.2}});
  FOR_EACH_WIDTH {
    const Frame shadowed = renderer.render(scene, ahead(45), traced_settings(Mode::hybrid, {96, 96}));
    CHECK(shadowed.stats.rays > 0);
    CHECK(psnr(shadowed.color, renderer.render(scene, ahead(45), plain_settings({96, 96})).color) > 45);
  }
}

}  // namespace
}  // namespace tessera::test
