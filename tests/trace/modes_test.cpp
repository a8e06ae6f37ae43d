#include <cmath>

#include "support/scenes.h"

namespace tessera::test {
namespace {

constexpr Size modes_size{150, 83};

TEST_CASE("without shadows and reflections, raster, hybrid and ray give the same image and depth") {
  const Scene scene = mixed_scene(3);
  Camera clipped = ahead(), flat = Camera::orthographic(Transform::Identity(), 7);
  clipped.set_clip(3, 5);
  FOR_EACH_WIDTH for (const Camera& camera : {ahead(), clipped, flat}) {
    for (const int msaa : {1, 4}) {
      const Frame raster = renderer.render(scene, camera, plain_settings(modes_size, msaa));
      for (const Mode mode : traced_modes) {
        Settings settings = traced_settings(mode, modes_size, msaa);
        settings.shadows = false;
        const Frame frame = renderer.render(scene, camera, settings);
        CHECK(psnr(frame.color, raster.color) > 40);
        CHECK(count_pixels(modes_size,
                           [&](int x, int y) { return std::abs(frame.depth(x, y) - raster.depth(x, y)) > 5e-3; }) < 25);
        CHECK(frame.stats.rays == (mode == Mode::hybrid ? 0 : 150 * 83 * (msaa == 1 ? 1 : 5)));
      }
    }
  }
}

TEST_CASE("rays cull the same faces as the rasterizer, whether or not the mesh is instanced") {
  FOR_EACH_WIDTH for (int variant = 0; variant < 32; ++variant) {
    const auto has = [&](int bit) { return (variant >> bit & 1) != 0; };
    const bool double_sided = has(0), turned = has(1), mirrored = has(2), hidden = has(3), shared = has(4);
    Scene scene;
    Transform placement = moved({0, 0, -1});
    placement.rotate(Eigen::AngleAxisd(turned ? 3.1 : 0, Vec3::UnitY())).scale(Vec3(mirrored ? -1 : 1, 1, 1));
    const InstanceId wall = add_square(scene, {.double_sided = double_sided}, placement);
    scene.set_visible(wall, !hidden);
    if (shared) scene.add(Instance{.mesh = scene.get(wall).mesh, .transform = moved({9, 0, 0})});
    CAPTURE(variant);
    const Frame frame = renderer.render(scene, ahead(), traced_settings(Mode::ray, {3, 3}));
    CHECK((frame.depth(1, 1) > 0) == (!hidden && (double_sided || !turned)));
  }
}

TEST_CASE("among coincident surfaces, rays hit the later instance") {
  Scene scene;
  for (const float red : {0.0f, 0.5f, 1.0f}) add_wall(scene, {.base_color = {red, 0, 0}, .unlit = true});
  FOR_EACH_WIDTH {
    const Frame frame = renderer.render(scene, ahead(), traced_settings(Mode::ray, {16, 16}));
    CHECK(frame.color == Image<Rgba8>({16, 16}, {255, 0, 0, 255}));
  }
}

TEST_CASE("the thread count changes no ray-traced pixel and no ray count") {
  Scene scene = mixed_scene(4);
  add_cube(scene, {.roughness = 0.1f, .transmission = 1, .thickness = 1}, placed({0, 0, -1.5}, {0.4, 0.4, 0.2}));
  for (const Mode mode : traced_modes) {
    for (const auto& selective : {std::optional<Selective>(), std::optional(Selective{})}) {
      const Settings settings{.size = {140, 70}, .mode = mode, .selective = selective};
      const Frame one = Renderer({.threads = 1}).render(scene, ahead(), settings),
                  many = renderers()[0].render(scene, ahead(), settings);
      CHECK(one.color == many.color);
      CHECK(one.stats.rays == many.stats.rays);
      FOR_EACH_WIDTH CHECK(psnr(renderer.render(scene, ahead(), settings).color, one.color) > 50);
    }
  }
}

TEST_CASE("after scene edits, an updated BVH gives the same image as a newly built one") {
  Random random(5);
  Scene scene = mixed_scene(5);
  const MeshId sheet = scene.add(unit_square());
  scene.add(Instance{.mesh = sheet, .transform = moved({0, 0, -2})});
  const Settings settings = traced_settings(Mode::ray, {64, 48});
  for (int step = 0; step < 28; ++step) {
    const InstanceId some = scene.instances()[random.below(static_cast<int>(scene.counts().instances))];
    Instance changed = scene.get(some);
    changed.transform.pretranslate(random.in_cube(1));
    const std::array<float, 12> bent{-1, -1, 0, 1, -1, static_cast<float>(random.between(-1, 1)), 1, 1, 0, -1, 1, 0};
    const Material masked{.alpha = step % 2 == 0 ? 0.0f : 1.0f, .alpha_mode = AlphaMode::mask};
    switch (step % 7) {
      case 0:
        scene.set_transform(some, changed.transform);
        break;
      case 1:
        scene.set_visible(some, !changed.visible);
        break;
      case 2:
        scene.remove(some);
        break;
      case 3:
        scene.add(changed);
        break;
      case 4:
        scene.set_vertices(sheet, bent);
        break;
      case 5:
        scene.replace(scene.materials()[2], masked);
        break;
      default:
        scene.add(Instance{.mesh = sheet, .transform = changed.transform});
    }
    const Frame kept = renderers()[0].render(scene, ahead(), settings),
                fresh = Renderer().render(scene, ahead(), settings);
    CAPTURE(step);
    CHECK(kept.color == fresh.color);
    CHECK(kept.depth == fresh.depth);
  }
}

TEST_CASE("ray tracing tolerates an empty scene, non-finite vertices and degenerate transforms") {
  Scene scene;
  FOR_EACH_WIDTH CHECK(renderer.render(scene, ahead(), traced_settings(Mode::ray, {5, 5})).color ==
                       Image<Rgba8>({5, 5}));
  const MeshId mesh = scene.get(add_wall(scene, {.unlit = true})).mesh;
  add_triangles(scene,
                {{Vec3(NAN, 0, -0.5), Vec3(1, 0, -0.5), Vec3(0, 1, -0.5)},
                 {Vec3(0, 0, -0.5), Vec3(0, 0, -0.5), Vec3(INFINITY, 1, 0)}},
                {});
  for (const Vec3& scale : {Vec3(0, 0, 0), Vec3(1, 0, 1), Vec3(1e30, 1e30, 1e30)})
    scene.add(Instance{.mesh = mesh, .transform = placed({0, 7, -9}, scale)});
  FOR_EACH_WIDTH for (const Mode mode : traced_modes) {
    CHECK(renderer.render(scene, ahead(), {.size = {5, 5}, .mode = mode}).color ==
          Image<Rgba8>({5, 5}, {255, 255, 255, 255}));
  }
}

TEST_CASE("invalid ray tracing settings are rejected") {
  const auto refusal = [](const Settings& settings) {
    return message_of<ArgumentError>([&] { (void)renderers()[0].render({}, ahead(), settings); });
  };
  CHECK(contains(refusal({.bounces = 33}), "bounces"));
  CHECK(contains(refusal({.selective = Selective{.thresholds = {}}}), "thresholds"));
  CHECK(contains(refusal({.selective = Selective{.thresholds = {1, NAN}}}), "threshold"));
  CHECK(contains(refusal({.selective = Selective{.periphery = 0.5f}}), "periphery"));
  CHECK(contains(refusal({.selective = Selective{.attention = {0, 2}}}), "attention"));
}

}  // namespace
}  // namespace tessera::test
