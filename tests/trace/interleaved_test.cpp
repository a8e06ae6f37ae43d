#include <cmath>

#include "support/scenes.h"

namespace tessera::test {
namespace {

// Frames of these sizes have patterns of 4 x 4 and of 8 x 8 pixels.
constexpr Size small_frame{150, 100}, large_frame{520, 312};

Camera looking_at_demo(const Scene& scene, double turn = 0) {
  return Camera::framing(scene.bounds(), {.direction = {turn, -0.5, -1}});
}

Settings with_ground(Mode mode, Size size) {
  return {.size = size, .mode = mode, .outputs = {.linear = true}, .ground = Ground{.height = -0.3}};
}

// A floor at z = -10 under a white sky, which `pixel_camera` sees from above.
Settings from_above(Size size, int msaa = 1) {
  Settings settings = traced_settings(Mode::hybrid, size, msaa);
  settings.environment = white_environment();
  return settings;
}

const Material dark_matte{.base_color = {0.01f, 0.01f, 0.01f}, .specular = 0};

TEST_CASE("with interleaved rays, a region has the pixels of the whole frame, at any thread count") {
  const Scene scene = load(TESSERA_DEMO_SCENE);
  Renderer alone({.threads = 1}), several({.threads = 3});
  Random random(5);
  for (const auto& [mode, size] :
       {std::pair{Mode::hybrid, large_frame}, {Mode::ray, small_frame}, {Mode::raster, small_frame}}) {
    Settings settings = with_ground(mode, size);
    const Frame whole = several.render(scene, looking_at_demo(scene), settings);
    for (int i = 0; i < 3; ++i) {
      const Region region{size.width / 4 + random.below(size.width / 3), random.below(size.height / 2), {40, 50}};
      settings.region = region;
      const Frame part = alone.render(scene, looking_at_demo(scene), settings);
      CHECK(count_pixels(region.size, [&](int x, int y) {
              return rgb(part.linear(x, y)) != rgb(whole.linear(region.x + x, region.y + y));
            }) == 0);
    }
  }
}

TEST_CASE("a default frame traces a few rays for each pixel, and more environment rays bring it closer to the limit") {
  const Scene scene = load(TESSERA_DEMO_SCENE);
  const auto render = [&](int rays) {
    Settings settings = with_ground(Mode::hybrid, small_frame);
    settings.environment_rays = rays;
    settings.reflections = false;
    return renderers()[0].render(scene, looking_at_demo(scene), settings);
  };
  const Frame converged = render(4096), standard = render(128);
  CHECK(standard.stats.rays < 12 * small_frame.width * small_frame.height);
  CHECK(psnr(render(16).color, converged.color) < psnr(standard.color, converged.color) - 2);
  CHECK(psnr(render(1024).color, converged.color) > psnr(standard.color, converged.color) + 2);
}

TEST_CASE("the filter leaves no pattern and no tile seam in the shadow of a long wall") {
  Scene scene;
  add_square(scene, dark_matte, placed({0, 0, -10}, {1e4, 1e4, 1}));
  add_cube(scene, dark_matte, placed({-1, 0, 90}, {1, 1e4, 100}));
  Settings settings = from_above(large_frame);
  settings.region = Region{.size = {200, 140}};
  FOR_EACH_WIDTH {
    const Frame frame = renderer.render(scene, pixel_camera(large_frame), settings);
    // Nearer to the wall, the filter is narrower.
    const auto is_wrong = [&](int x, int y) {
      const double open = (1 + (x + 20.5) / std::hypot(x + 20.5, 200)) / 2,
                   found = frame.linear(x + 20, y + 8).r / 0.01;
      return std::abs(found - open) > 0.03 || std::abs(found - frame.linear(x + 20, 8).r / 0.01) > 0.003;
    };
    CHECK(count_pixels({180, 130}, is_wrong) == 0);
  }
}

TEST_CASE("a shadow changes by under 3% of the light when the pattern of pixels moves over it") {
  Scene scene;
  add_square(scene, dark_matte, placed({0, 0, -100}, {1e4, 1e4, 1}));
  add_square(scene, dark_matte, placed({64, -64, 1}, {50, 40, 1}));
  Settings settings = from_above(large_frame);
  settings.region = Region{.size = {140, 140}};
  Camera moved_camera = pixel_camera(large_frame);
  moved_camera.set_pose(moved({3, -5, 0}) * moved_camera.pose());
  FOR_EACH_WIDTH {
    const Frame before = renderer.render(scene, pixel_camera(large_frame), settings),
                after = renderer.render(scene, moved_camera, settings);
    CHECK(before.linear(64, 64).r < 0.85 * 0.01);
    const auto has_changed = [&](int x, int y) {
      return std::abs(after.linear(x + 8, y + 8).r - before.linear(x + 11, y + 13).r) > 0.03 * 0.01;
    };
    CHECK(count_pixels({120, 120}, has_changed) == 0);
  }
}

TEST_CASE("an open surface takes no shadow from the enclosed one beside it in the picture") {
  // A slit in a roof shows a floor that gets almost no light.
  Scene scene;
  add_square(scene, dark_matte, placed({0, 0, -90}, {1e4, 1e4, 1}));
  for (const double x : {-1e4 + 30.3, 1e4 + 36.6}) add_square(scene, dark_matte, placed({x, 0, -10}, {1e4, 1e4, 1}));
  FOR_EACH_WIDTH {
    const Frame frame = renderer.render(scene, pixel_camera({70, 40}), from_above({70, 40}, 4));
    const auto is_wrong = [&](int x, int y) {
      const double light = frame.linear(x, y).r / 0.01;
      return x < 30 || x > 36 ? std::abs(light - 1) > 0.01 : x > 30 && x < 36 && light > 0.15;
    };
    CHECK(count_pixels({70, 40}, is_wrong) == 0);
  }
}

TEST_CASE("a normal map stays sharp in the environment's shadow") {
  // The stripes lean towards a wall and away from it. The floor sees only the half of the sky that lies away from it.
  Scene scene;
  Image<Rgba8> stripes({32, 1});
  for (int x = 0; x < 32; ++x) stripes(x, 0) = {static_cast<std::uint8_t>(x % 2 == 0 ? 191 : 64), 128, 238, 255};
  Material material = dark_matte;
  material.normal_map = {scene.add(Texture{stripes, {.magnify = Filter::nearest}})};
  add_square(scene, material, placed({32, -16, -10}, {32, 16, 1}));
  add_cube(scene, dark_matte, placed({-1, 0, 0}, {1, 1e5, 1e5}));
  FOR_EACH_WIDTH {
    // The stripes lean by 30 degrees, so they get cos(30) + sin(30) and 1 - sin(30), of a total of 1 + cos(30).
    const Frame frame = renderer.render(scene, pixel_camera({64, 32}), from_above({64, 32}));
    CHECK(frame.linear(32, 16).r / 0.01 == doctest::Approx(0.732).epsilon(0.1).scale(0));
    CHECK(frame.linear(34, 16).r / 0.01 == doctest::Approx(0.268).epsilon(0.2).scale(0));
  }
}

TEST_CASE("reuse saves interleaved rays too") {
  const Scene scene = load(TESSERA_DEMO_SCENE);
  Settings exact{.size = large_frame, .mode = Mode::hybrid, .reflections = false}, reusing = exact;
  reusing.reuse = Reuse{};
  Renderer sequence;
  Frame frame;
  for (int step = 0; step < 4; ++step) sequence.render(scene, looking_at_demo(scene, 0.004 * step), reusing, frame);
  const Frame expected = renderers()[0].render(scene, looking_at_demo(scene, 0.012), exact);
  CHECK(frame.stats.rays < 0.8 * static_cast<double>(expected.stats.rays));
  CHECK(psnr(frame.color, expected.color) > 35);
}

TEST_CASE("the blocks that reuse refreshes have no seams") {
  // The floor reflects the edge of a white square, which runs along a row of blocks.
  Scene scene;
  add_square(scene, {.metallic = 1, .roughness = 0.22f}, placed({0, 0, -100}, {1e4, 1e4, 1}));
  add_square(scene, {.unlit = true}, placed({0, -64 - 1e3, 20}, {1e3, 1e3, -1}));
  Settings settings = traced_settings(Mode::hybrid, {128, 128});
  settings.reflections = true;
  const Frame exact = renderers()[0].render(scene, pixel_camera(settings.size), settings);
  settings.reuse = Reuse{};
  Renderer sequence;
  Frame frame;
  for (int step = 0; step < 8; ++step) {
    Camera camera = pixel_camera(settings.size);
    camera.set_pose(moved({1e-3 * step, 0, 0}) * camera.pose());
    sequence.render(scene, camera, settings, frame);
  }
  CHECK(frame.stats.pixels_reused > 128 * 128 / 2);
  CHECK(count_pixels(settings.size,
                     [&](int x, int y) { return std::abs(frame.linear(x, y).r - exact.linear(x, y).r) > 0.035; }) == 0);
}

TEST_CASE("more environment rays leave a rough reflection as smooth as it was") {
  Scene scene;
  add_square(scene, {.metallic = 1, .roughness = 0.3f}, placed({0, 0, -100}, {1e4, 1e4, 1}));
  add_square(scene, {.unlit = true}, placed({48, -48, 20}, {12, 12, -1}));
  for (const int rays : {128, 512, 4096}) {
    Settings settings = traced_settings(Mode::hybrid, {96, 96});
    settings.reflections = true;
    settings.environment_rays = rays;
    const Frame frame = renderers()[0].render(scene, pixel_camera({96, 96}), settings);
    const auto is_step = [&](int x, int y) {
      return std::abs(frame.linear(x + 9, y + 8).r - frame.linear(x + 8, y + 8).r) > 0.1 * frame.linear(48, 48).r;
    };
    CHECK(count_pixels({80, 80}, is_step) == 0);
  }
}

TEST_CASE("the environment's shadows do not depend on its strength") {
  const Scene scene = load(TESSERA_DEMO_SCENE);
  const auto render = [&](float strength) {
    Settings settings{
        .size = small_frame, .mode = Mode::hybrid, .environment = Environment::studio(), .exposure = 1 / strength};
    settings.environment->strength = strength;
    return renderers()[0].render(scene, looking_at_demo(scene), settings).color;
  };
  CHECK(psnr(render(1e-20f), render(1)) > 50);
}

TEST_CASE("without reflection rays, metal in a closed room does not reflect the sky") {
  Scene scene;
  add_cube(scene, {.metallic = 1, .roughness = 0.1f, .double_sided = true}, Transform::Identity());
  FOR_EACH_WIDTH for (const Mode mode : traced_modes) {
    Settings settings = traced_settings(mode, {32, 32});
    settings.environment = white_environment();
    CHECK(mean_of(renderer.render(scene, ahead(), settings).linear).maxCoeff() < 1e-3);
  }
}

TEST_CASE("rough white metal is hardly darker in a corner, since its walls reflect the sky too") {
  const Material metal{.metallic = 1, .roughness = 0.8f};
  Scene scene;
  add_square(scene, metal, placed({0, 0, -10}, {1e4, 1e4, 1}));
  add_cube(scene, metal, placed({-1, 0, 0}, {1, 1e5, 1e5}));
  CHECK(renderers()[0].render(scene, pixel_camera({32, 32}), from_above({32, 32})).linear(16, 16).r > 0.8);
}

TEST_CASE("an emitter blocks only as much of the environment as it is darker") {
  for (const float emission : {0.0f, 0.5f, 4.0f}) {
    Scene scene;
    add_square(scene, dark_matte, placed({0, 0, -10}, {1e4, 1e4, 1}));
    add_square(scene, {.emissive = {emission, emission, emission}}, placed({0, 0, 1}, {1e5, 1e5, 1}));
    FOR_EACH_WIDTH {
      CHECK(renderer.render(scene, pixel_camera({16, 16}), from_above({16, 16})).linear(8, 8).r / 0.01 ==
            doctest::Approx(std::min(emission, 1.0f)).epsilon(0.02));
    }
  }
}

}  // namespace
}  // namespace tessera::test
