#include <chrono>
#include <stop_token>

#include "support/stage.h"

namespace tessera::test {
namespace {

using Clock = std::chrono::steady_clock;

TEST_CASE("a frame whose deadline has passed throws TimedOut, and the renderer stays usable") {
  const Stage stage;
  for (const Mode mode : all_modes) {
    Settings settings = Stage::exact(mode);
    settings.samples = 1;
    const Image<Rgba8> expected = renderers()[0].render(stage.scene, Stage::walk(0), settings).color;
    Renderer renderer;
    settings.deadline = Clock::now();
    CHECK(
        contains(message_of<TimedOut>([&] { return renderer.render(stage.scene, Stage::walk(0), settings); }), "time"));
    CHECK_THROWS_AS((void)renderer.submit(stage.scene, Stage::walk(0), settings).get(), TimedOut);
    settings.deadline = Clock::now() + std::chrono::hours(1);
    CHECK(renderer.render(stage.scene, Stage::walk(0), settings).color == expected);
  }
}

TEST_CASE("a frame that is interrupted at any moment leaves nothing half built") {
  Settings settings = Stage::exact(Mode::hybrid);
  settings.size = {70, 40};
  const Image<Rgba8> expected = renderers()[0].render(Stage().scene, Stage::walk(0), settings).color;
  // The time doubles until a frame finishes, so the first frames end while they prepare the scene.
  bool finished = false;
  for (std::chrono::microseconds time(10); !finished; time += time / 2) {
    const Stage stage;
    Renderer renderer;
    Settings hurried = settings;
    hurried.deadline = Clock::now() + time;
    finished = message_of<TimedOut>([&] { return renderer.render(stage.scene, Stage::walk(0), hurried); }).empty();
    CHECK(renderer.render(stage.scene, Stage::walk(0), settings).color == expected);
  }
}

TEST_CASE("a stop request ends a frame within its tile") {
  Scene scene;
  for (int i = 0; i < 20; ++i)
    add_square(scene, {.alpha = 0.1f, .alpha_mode = AlphaMode::blend}, placed({0, 0, -1 - 0.1 * i}, {9, 9, 1}));
  for (const Mode mode : fast_modes) {
    std::stop_source source;
    int calls = 0;
    Settings settings = traced_settings(mode, {16, 16});
    settings.stop_token = source.get_token();
    settings.shader = [&](const GBufferTile&) {
      ++calls;
      source.request_stop();
    };
    CHECK_THROWS_AS((void)renderers()[0].render(scene, ahead(), settings), Cancelled);
    CHECK(calls == 1);
  }
}

TEST_CASE("faint layers trace rays in proportion to what they add, and are still shadowed") {
  const auto render = [](int layers, int environment_rays) {
    Scene scene;
    const auto alpha = static_cast<float>(1 - std::pow(0.5, 1.0 / layers));  // Together they cover half.
    for (int i = 0; i < layers; ++i)
      add_square(scene,
                 {.base_color = {0.2f, 0.2f, 0.2f}, .alpha = alpha, .roughness = 1, .alpha_mode = AlphaMode::blend},
                 placed({0, 0, -1 - 1e-4 * i}, {1, 1, 1}));
    // This wall stands beside the view, and hides half of the sky from the layers.
    add_cube(scene, {}, placed({-101.01, 0, 0}, {100, 1000, 1000}));
    Settings settings = traced_settings(Mode::hybrid, {16, 16});
    settings.environment = white_environment();
    settings.environment_rays = environment_rays;
    return renderers()[0].render(scene, ahead(), settings);
  };
  const Frame one = render(1, 128), many = render(64, 128), unshadowed = render(64, 0);
  CHECK(many.stats.rays < 5 * 16 * 16 * 32);  // One strong layer would trace 32 rays for each pixel.
  CHECK(one.linear(12, 8).r < 0.7 * unshadowed.linear(12, 8).r);
  CHECK(many.linear(12, 8).r / one.linear(12, 8).r == doctest::Approx(1).epsilon(0.02));
}

// Adds two million small triangles, at a depth of 60.
Scene with_hidden_triangles(Scene scene) {
  constexpr int triangles = 2000, copies = 1000;
  Random random(1);
  std::vector<Triangle> small;
  for (int i = 0; i < triangles; ++i) {
    const Vec3 corner = random.in_cube(30).cwiseProduct(Vec3(1, 1, 0));
    small.push_back({corner, corner + Vec3(3, 0, 0), corner + Vec3(0, 3, 0)});
  }
  const MeshId mesh = scene.add(Mesh{.positions = flatten(small)});
  for (int i = 0; i < copies; ++i) scene.add(Instance{.mesh = mesh, .transform = moved({0, 0, -60})});
  return scene;
}

TEST_CASE("a frame that is binned in several rounds shows the same as one that needs only one") {
  Scene scene = mixed_scene(6);
  add_square(scene, {}, placed({0, 0, -50}, {200, 200, 1}));
  add_cube(scene, {.roughness = 0.1f, .transmission = 1, .thickness = 1}, placed({0.4, 0, -1.5}, {0.3, 0.3, 0.2}));
  for (int i = 0; i < 3; ++i)
    add_square(scene, {.alpha = 0.3f, .alpha_mode = AlphaMode::blend},
               placed({0.2 * i, 0, -1 - 0.4 * i}, {0.5, 0.3, 1}));
  const std::array<float, 6> ends{-1, -1, -2, 1, 0.5, -1.2f};
  for (const Topology topology : {Topology::points, Topology::lines})
    scene.add(Instance{.mesh = scene.add(Mesh{.positions = ends, .topology = topology})});
  const Scene crowded = with_hidden_triangles(scene);

  Settings settings = plain_settings({100, 70}, 4);
  settings.outputs.triangle_ids = true;
  settings.occlusion = Occlusion::off;
  Camera camera = ahead();
  camera.set_clip(0.01, 100);
  const Frame expected = renderers()[0].render(scene, camera, settings);
  const Frame frame = Renderer().render(crowded, camera, settings);
  REQUIRE(frame.stats.triangles_binned > 1'500'000);
  CHECK(frame.linear == expected.linear);
  CHECK(frame.depth == expected.depth);
  CHECK(frame.triangle_ids == expected.triangle_ids);
}

TEST_CASE("scales at which rays fail are an error") {
  for (const double scale : {1e-30, 1e-14, 1e-9, 1e9, 1e14, 1e19, 1e30}) {
    CAPTURE(scale);
    Scene scene;
    add_square(scene, {}, placed({0, 0, -scale}, Vec3::Constant(scale)));
    const auto depth = [&] { return renderers()[0].render(scene, ahead(), traced_settings(Mode::ray, {4, 4})).depth; };
    if (std::abs(std::log10(scale)) < 10) {
      CHECK(depth()(1, 2) / scale == doctest::Approx(1));
    } else {
      CHECK(contains(message_of(depth), "scale"));
    }
  }

  // A huge triangle among ordinary ones is an error only when a ray hits it.
  Scene scene;
  add_wall(scene, {});
  add_square(scene, {}, placed({0, 0, -1e14}, Vec3::Constant(1e15)));
  FOR_EACH_WIDTH {
    CHECK(contains(message_of([&] {
                     return renderer.render(scene, ahead(150), traced_settings(Mode::ray, {8, 8}));
                   }),
                   "scale"));
  }
}

TEST_CASE("anisotropic filtering changes no data output") {
  Random random(8);
  Scene scene;
  const Material masked{.base_color_map = {scene.add(Texture{random.image({64, 64})})}, .alpha_mode = AlphaMode::mask};
  add_square(scene, masked, moved({0, -0.2, -1.2}) * Eigen::AngleAxisd(-1.4, Vec3::UnitX()));
  for (const Mode mode : fast_modes) {
    Settings settings = traced_settings(mode, {64, 64});
    settings.outputs.base_color = true;
    FOR_EACH_WIDTH {
      settings.texture_anisotropy = 1;
      const Frame plain = renderer.render(scene, ahead(), settings);
      settings.texture_anisotropy = 16;
      const Frame sharp = renderer.render(scene, ahead(), settings);
      CHECK(sharp.color != plain.color);
      CHECK(sharp.depth == plain.depth);
      CHECK(sharp.base_color == plain.base_color);
    }
  }
}

TEST_CASE("more renderers can trace rays at once than a process has thread-local keys") {
  Scene scene;
  add_wall(scene, {});
  std::vector<Renderer> many;
  int hits = 0;
  for (int i = 0; i < 1100; ++i)
    hits += many.emplace_back(RendererOptions{.threads = 1}).pick(scene, ahead(), {1, 1}, 0, 0) ? 1 : 0;
  CHECK(hits == 1100);
}

}  // namespace
}  // namespace tessera::test
