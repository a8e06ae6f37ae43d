#include "support/stage.h"

namespace tessera::test {
namespace {

enum Approximation { with_reuse = 1, with_resolution = 2, with_selective = 4, with_forwarding = 8, with_all = 15 };

Settings approximated(Settings settings, int approximations) {
  if ((approximations & with_reuse) != 0) settings.reuse = Reuse{};
  if ((approximations & with_selective) != 0) settings.selective = Selective{};
  if ((approximations & with_forwarding) != 0) settings.forwarding = Forwarding{[](ImageView<const Rgba8>) {}};
  settings.dynamic_resolution = (approximations & with_resolution) != 0;
  return settings;
}

// Renders each frame of a sequence twice: with the approximations, and exactly with a second renderer.
struct SideBySide {
  explicit SideBySide(Renderer& used) : renderer(used), other({.simd = used.simd()}) { renderer.forget_history(); }

  double step(const Scene& scene, const Camera& camera, const Settings& settings) {
    Settings plain = settings;
    plain.reuse.reset();
    plain.selective.reset();
    plain.forwarding.reset();
    plain.dynamic_resolution = false;
    renderer.render(scene, camera, settings, frame);
    other.render(scene, camera, plain, exact);
    return compare(frame.color, exact.color).psnr;
  }

  [[nodiscard]] double ghosted_fraction(int steps = 6) const {
    return compare(frame.color, exact.color, steps).differing_share;
  }

  Renderer& renderer;
  Renderer other;
  Frame frame, exact;
};

TEST_CASE("each approximation, and all together, keep 30 dB and exact AOVs through every kind of change") {
  for (const int approximations : {with_reuse, with_resolution, with_forwarding, with_all}) {
    for (const Mode mode : fast_modes) {
      if (mode == Mode::ray && approximations != with_all) continue;
      CAPTURE(approximations);
      CAPTURE(mode);
      Stage stage;
      SideBySide both(renderers()[0]);
      Settings settings = approximated(Stage::exact(mode, mode == Mode::raster ? 4 : 1), approximations);
      settings.outputs = {.depth = true, .normals = true, .instance_ids = true, .motion = true};
      int reused = 0, reduced = 0, step = 0;
      const auto next = [&](const char* event, bool is_cut) {
        INFO(std::string(event));
        CHECK(both.step(stage.scene, Stage::walk(step++), settings) >= 30);
        const Frame &frame = both.frame, &exact = both.exact;
        CHECK(frame.stats.cut == is_cut);
        CHECK((frame.depth == exact.depth && frame.normals == exact.normals &&
               frame.instance_ids == exact.instance_ids && frame.motion == exact.motion));
        if ((is_cut || approximations == with_forwarding) && approximations != with_all)
          CHECK(frame.color == exact.color);
        reused += frame.stats.pixels_reused > 0 ? 1 : 0;
        reduced += frame.stats.drawn_size != settings.size ? 1 : 0;
      };
      next("the first frame", true);
      next("a moving camera", false);
      stage.move_sphere(0.2);
      next("an object that moves", false);
      stage.move_sphere(-1.5);
      next("a disoccluded object", false);
      stage.scene.remove(stage.directional_light);
      next("a light that is switched off", false);
      stage.scene.add(Light{.intensity = 2, .direction = {1, -1, -1}});
      next("a light that is switched on", false);
      step += 150;
      next("a cut", true);
      settings.size = {130, 70};
      next("a resize", true);
      next("a moving camera after the resize", false);
      stage.scene = Stage().scene;
      next("a new scene", true);
      CHECK((reused >= 3) == ((approximations & with_reuse) != 0));
      CHECK((reduced >= 2) == ((approximations & with_resolution) != 0));
    }
  }
}

TEST_CASE("a moving camera reuses most pixels at any SIMD width and thread count, and a still one is exact") {
  Stage stage;
  add_square(stage.scene, {.roughness = 0, .transmission = 1}, placed({1, 0.5, 1}, {0.1, 0.1, 1}));
  for (const Mode mode : {Mode::raster, Mode::hybrid}) {
    Settings settings = approximated(Stage::exact(mode, 4), with_reuse);
    settings.outputs.sampled = true;
    FOR_EACH_WIDTH {
      SideBySide both(renderer);
      Renderer lone({.threads = 1, .simd = renderer.simd()});
      for (int step = 0; step < 3; ++step) {
        CHECK(both.step(stage.scene, Stage::walk(step), settings) >= 40);
        CHECK(lone.render(stage.scene, Stage::walk(step), settings).color == both.frame.color);
      }
      const Stats stats = both.frame.stats;
      CHECK(stats.pixels_reused > 200 * 130 / 2);
      CHECK(stats.pixels_reused + stats.pixels_sampled == 200 * 130);
      CHECK(stats.rays <= both.exact.stats.rays / 2);
      CHECK(count_pixels(settings.size, [&](int x, int y) { return both.frame.sampled(x, y).r == 0; }) ==
            stats.pixels_reused);
      both.step(stage.scene, Stage::walk(2), approximated(settings, with_reuse | with_resolution));
      CHECK(both.frame.linear == both.exact.linear);
    }
  }
}

// The error budget is so loose that only cache invalidation can keep the image correct.
TEST_CASE("a changed light, material or mesh, and a moving shadow or reflection, cause no ghosting") {
  const std::array<std::function<void(Stage&)>, 7> changes{
      [](Stage& s) { s.move_sphere(0.3); },
      [](Stage& s) { s.scene.set_visible(s.sphere, false); },
      [](Stage& s) { s.scene.remove(s.point_light); },
      [](Stage& s) {
        s.scene.replace(s.directional_light, Light{.intensity = 1.5f, .direction = {1, -1, -0.4}});
      },
      [](Stage& s) {
        s.scene.replace(s.scene.get(s.sphere).material, Material{.base_color = {0.1f, 0.9f, 0.9f}});
      },
      [](Stage& s) { s.scene.replace(s.scene.get(s.sphere).mesh, unit_square()); },
      [](Stage& s) {
        s.scene.replace(s.scene.textures()[0], Texture{Image<Rgba8>({1, 1}, {255, 0, 0, 255})});
      }};
  for (int variant = 0; variant < 4; ++variant) {
    for (int i = 0; i < (variant < 2 ? 7 : 1); ++i) {
      CAPTURE(variant);
      CAPTURE(i);
      Stage stage;
      Settings settings = approximated(Stage::exact(variant == 0 ? Mode::raster : Mode::hybrid), with_reuse);
      settings.min_psnr = 10;
      settings.reflections = variant == 2;
      if (variant == 2) stage.scene.replace(stage.scene.get(stage.floor).material, {.metallic = 1, .roughness = 0.21f});
      if (variant == 3) settings.environment = white_environment(), settings.environment_rays = 16;
      SideBySide both(renderers()[0]);
      both.step(stage.scene, Stage::walk(0), settings);
      const Image<Rgba8> before = both.exact.color;
      changes[i](stage);
      both.step(stage.scene, Stage::walk(0), settings);
      CHECK(compare(before, both.exact.color, 6).differing_share > 0.002);
      CHECK(both.ghosted_fraction() == 0);
      if (variant < 2 && i < 3) CHECK(both.frame.stats.pixels_reused > 0);
    }
  }
}

TEST_CASE("temporal reprojection reuses fewer pixels as the required PSNR rises") {
  Scene scene;
  Random random(2);
  add_square(scene, {.base_color_map = {scene.add(Texture{random.image({64, 64})})}}, placed({0, 0, 0}, {3, 3, 1}));
  Settings settings = approximated(Stage::exact(Mode::raster), with_reuse);
  settings.environment = white_environment();
  std::vector<std::uint64_t> reused;
  for (const float min_psnr : {10.0f, 30.0f, 40.0f}) {
    SideBySide both(renderers()[0]);
    settings.min_psnr = min_psnr;
    for (int step = 0; step < 5; ++step) CHECK(both.step(scene, Stage::walk(step), settings) >= min_psnr);
    reused.push_back(both.frame.stats.pixels_reused);
  }
  CHECK((reused[0] > reused[1] && reused[1] > reused[2]));
}

TEST_CASE("reprojection works with every choice of cached light and targets, any camera, and blended surfaces") {
  Stage stage;
  add_square(stage.scene, {.alpha = 0.3f, .alpha_mode = AlphaMode::blend}, placed({1, 0.5, 1}, {0.4, 0.4, 1}));
  for (int i = 0; i < 15; ++i) {
    CAPTURE(i);
    const Reuse reuse{static_cast<KeptLight>(i % 3), static_cast<KeptTargets>(i / 3)};
    Settings settings = Stage::exact(i % 3 == 1 ? Mode::ray : Mode::raster, i % 2 == 0 ? 4 : 1);
    settings.size = {100, 70};
    settings.reuse = reuse;
    SideBySide both(renderers()[i % renderers().size()]);
    for (int step = 0; step < 3; ++step) {
      const Camera walking = Stage::walk(step);
      const Intrinsics distorted{90, 80, 45, 30, {.k1 = 0.1}};
      const Camera camera = i % 3 == 1   ? Camera::opencv(distorted, walking.extrinsics())
                            : i % 2 == 0 ? Camera::orthographic(walking.pose(), 3)
                                         : walking;
      CHECK(both.step(stage.scene, camera, settings) >= 36);
    }
    CHECK((both.frame.stats.pixels_reused > 1000) == (i > 0));
  }
}

TEST_CASE("the amount of motion sets how many reduced-resolution frames come between two full ones") {
  const Stage stage;
  const Settings settings = approximated(Stage::exact(Mode::raster), with_resolution);
  // The principal point moves by `shift` pixels in each frame. F is a full frame, and l a reduced-resolution one.
  for (const auto& [shift, expected] : {std::pair{0.0, "FFFFF"}, {0.2, "FFFFF"}, {0.8, "FlFlF"}, {4.0, "FllFl"}}) {
    Renderer& renderer = renderers()[0];
    renderer.forget_history();
    std::string sizes;
    for (int step = 0; step < 5; ++step) {
      const Camera camera = Camera::opencv({160, 160, 100 + shift * step, 65}, Stage::walk(0).extrinsics());
      const Frame frame = renderer.render(stage.scene, camera, settings);
      sizes += frame.stats.drawn_size == settings.size ? 'F' : 'l';
      CHECK((frame.color.size() == settings.size && frame.linear.size() == settings.size));
      if (step > 0) CHECK(frame.stats.change == doctest::Approx(shift / 200).epsilon(1e-5));
    }
    CHECK(sizes == expected);
  }
}

TEST_CASE("a reduced-resolution frame is aligned with the full one, and keeps its colours at transparent edges") {
  Scene scene;
  add_square(scene, {.base_color = {1, 0.5f, 0}, .unlit = true}, placed({0, 0.3, 0}, {1, 0.8, 1}));
  Settings settings = approximated(plain_settings({201, 131}, 4), with_resolution);
  settings.min_psnr = 20;
  FOR_EACH_WIDTH {
    SideBySide both(renderer);
    for (int step = 0; step < 2; ++step)
      both.step(scene, Camera::opencv({150, 170, 90.0 + 3 * step, 70}, Stage::walk(0).extrinsics()), settings);
    REQUIRE(both.frame.stats.drawn_size == Size{134, 87});
    const auto center_of = [&](const Frame& frame) {
      Vec3 sum = Vec3::Zero();
      for (int y = 0; y < 131; ++y) {
        for (int x = 0; x < 201; ++x) sum += frame.linear(x, y).a * Vec3(x, y, 1);
      }
      return Vec3(sum / sum.z());
    };
    CHECK((center_of(both.frame) - center_of(both.exact)).norm() < 0.5);
    CHECK(count_pixels(settings.size, [&](int x, int y) {
            const Rgba8 pixel = both.frame.color(x, y);
            return pixel.a > 0 && (pixel.r != 255 || pixel.g != 188 || pixel.b != 0);
          }) == 0);
  }
}

TEST_CASE("an image with too much detail is never rendered at reduced resolution") {
  Scene scene;
  Random random(3);
  add_square(scene, {.base_color_map = {scene.add(Texture{random.image({128, 128})})}, .unlit = true},
             placed({0, 0, 0}, {3, 3, 1}));
  SideBySide both(renderers()[0]);
  for (int step = 0; step < 3; ++step) {
    both.step(scene, Stage::walk(step), approximated(Stage::exact(Mode::raster), with_resolution));
    CHECK(both.frame.color == both.exact.color);
  }
}

TEST_CASE("a new mesh, or an object that jumps into view, forces full resolution") {
  const std::array<std::function<void(Stage&)>, 3> changes{
      [](Stage&) {}, [](Stage& s) { s.scene.replace(s.scene.get(s.sphere).mesh, unit_square()); },
      [](Stage& s) { s.move_sphere(2.8); }};
  for (std::size_t i = 0; i < changes.size(); ++i) {
    Stage stage;
    stage.move_sphere(9);
    SideBySide both(renderers()[0]);
    const Settings settings = approximated(Stage::exact(Mode::raster), with_resolution);
    both.step(stage.scene, Stage::walk(0), settings);
    changes[i](stage);
    both.step(stage.scene, Stage::walk(1), settings);
    CHECK((both.frame.stats.drawn_size == settings.size) == (i > 0));
    CHECK(both.frame.stats.cut == (i == 1));
  }
}

TEST_CASE("a thin line forces full resolution, but only if it is visible") {
  const std::array<float, 6> ends{-1, 1, 1, 1, 1, 1};
  for (const bool visible : {false, true}) {
    Stage stage;
    stage.scene.add(
        Instance{.mesh = stage.scene.add(Mesh{.positions = ends, .topology = Topology::lines}), .visible = visible});
    SideBySide both(renderers()[0]);
    const Settings settings = approximated(Stage::exact(Mode::raster), with_resolution);
    both.step(stage.scene, Stage::walk(0), settings);
    both.step(stage.scene, Stage::walk(1), settings);
    CHECK((both.frame.stats.drawn_size == settings.size) == visible);
  }
}

TEST_CASE("a view of only the environment still measures camera motion and detects cuts") {
  Settings settings = approximated({.size = {100, 100}, .background = Background::environment()}, with_reuse);
  SideBySide both(renderers()[0]);
  const auto after_turning = [&](double angle) {
    both.step({}, Camera::perspective(Transform(Eigen::AngleAxisd(angle, Vec3::UnitY())), 10), settings);
    return both.frame.stats;
  };
  after_turning(0);
  CHECK(after_turning(0.01).change == doctest::Approx(0.01 / 0.175).epsilon(0.002));
  CHECK(after_turning(0.1).cut);
  settings.background = {};
  after_turning(0);
  CHECK(after_turning(1).cut);
}

TEST_CASE("the reflection of a distant object's moving shadow causes no ghosting") {
  Stage stage;
  stage.scene.replace(stage.scene.get(stage.floor).material, {.metallic = 1, .roughness = 0.3f});
  stage.scene.replace(stage.directional_light, Light{.intensity = 3, .direction = {0, -0.05, -1}});
  Settings settings = approximated(Stage::exact(Mode::hybrid), with_reuse);
  settings.reflections = true;
  settings.min_psnr = 10;
  SideBySide both(renderers()[0]);
  Image<Rgba8> before;
  for (const double x : {-1.0, 1.0}) {
    before = both.exact.color;
    stage.scene.set_transform(stage.sphere, placed({x, 6, 100}, Vec3::Constant(0.4)));
    both.step(stage.scene, Stage::walk(0), settings);
  }
  CHECK(compare(before, both.exact.color, 6).differing_share > 0.002);
  CHECK(!both.frame.stats.cut);
  CHECK(both.ghosted_fraction() == 0);
}

TEST_CASE("the demo scene keeps 30 dB with all approximations enabled") {
  Scene scene = load(TESSERA_DEMO_SCENE);
  scene.add(Light{.direction = {0.3, -1, -0.2}});
  const Settings settings = approximated(
      {.size = {256, 144}, .mode = Mode::hybrid, .environment = Environment::studio(), .reflections = false}, with_all);
  SideBySide both(renderers()[0]);
  std::uint64_t reused = 0, interpolated = 0, reduced_frames = 0;
  for (int step = 0; step < 6; ++step) {
    CHECK(both.step(scene, Camera::framing(scene.bounds(), {.direction = {0.03 * step, -0.4, -1}}), settings) >= 30);
    reused += both.frame.stats.pixels_reused;
    interpolated += both.frame.stats.pixels_interpolated;
    reduced_frames += both.frame.stats.drawn_size != settings.size ? 1 : 0;
  }
  // The bound on the PSNR proves nothing unless the approximations ran.
  CHECK(reused > 0);
  CHECK(interpolated > 0);
  CHECK(reduced_frames > 0);
}

TEST_CASE("a failed frame is followed by a cut, and settings that cannot form a sequence are rejected") {
  const Stage stage;
  SideBySide both(renderers()[0]);
  const Settings settings = approximated(Stage::exact(Mode::raster), with_reuse | with_forwarding);
  const auto refusal = [&](std::size_t views, const auto& change) {
    Settings changed = settings;
    change(changed);
    return message_of([&] { return both.renderer.render(stage.scene, std::vector(views, Stage::walk(1)), changed); });
  };
  both.step(stage.scene, Stage::walk(0), settings);
  CHECK(refusal(1, [](Settings& s) { s.forwarding->on_image = [](auto) { throw Error("no"); }; }) == "no");
  both.step(stage.scene, Stage::walk(2), settings);
  CHECK((both.frame.stats.cut && both.frame.color == both.exact.color));

  CHECK(contains(refusal(2, [](Settings&) {}), "one camera"));
  CHECK(contains(refusal(1, [](Settings& s) { s.region = Region{0, 0, {8, 8}}; }), "no region"));
  CHECK(contains(refusal(1, [](Settings& s) { s.min_psnr = 0; }), "PSNR"));
  CHECK(contains(refusal(1, [](Settings& s) { s.forwarding->deadline_ms = -1; }), "deadline"));
  CHECK(contains(refusal(1, [](Settings& s) { s.forwarding->on_image = nullptr; }), "on_image"));
}

TEST_CASE("reuse, dynamic resolution and forwarding work at any size, with any scene") {
  Random random(4);
  for (int i = 0; i < 12; ++i) {
    const Scene scene = i == 0 ? Scene() : mixed_scene(i);
    const Size size = i < 3 ? Size{1, 1 + i} : Size{1 + random.below(140), 1 + random.below(80)};
    SideBySide both(renderers()[i % renderers().size()]);
    for (int step = 0; step < 3; ++step) {
      const Camera camera = Camera::perspective(moved({0.05 * step, 0, 0}), 70);
      CHECK(both.step(scene, camera,
                      approximated(traced_settings(fast_modes[i % 3], size, 1 + i % 2 * 3),
                                   with_all - with_selective)) >= 30);
    }
  }
}

}  // namespace
}  // namespace tessera::test
