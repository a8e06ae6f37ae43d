// Batches of views, regions of one view, and custom shaders.
#include <atomic>
#include <cmath>
#include <stdexcept>

#include "support/scenes.h"

namespace tessera::test {
namespace {

Scene with_glass_and_blending(Scene scene) {
  add_cube(scene, {.roughness = 0, .transmission = 1, .thickness = 0.3f}, placed({0.5, 0, -2}, Vec3::Constant(0.3)));
  add_square(scene, {.alpha = 0.5f, .alpha_mode = AlphaMode::blend}, placed({-0.3, 0, -1.5}, Vec3::Constant(0.4)));
  return scene;
}

TEST_CASE("a batch of cameras gives the same frames as single renders, with motion vectors for each view") {
  const Scene scene = with_glass_and_blending(mixed_scene(3));
  std::vector<Camera> first, second;
  for (int i = 0; i < 7; ++i) {
    first.push_back(Camera::perspective(look_at({0.3 * i, 0, 1}, {0, 0, -4})));
    second.push_back(Camera::perspective(look_at({0.3 * i, 0.2, 1}, {0, 0, -4})));
  }
  for (const Mode mode : all_modes) {
    Settings settings{.size = {70, 40},
                      .mode = mode,
                      .outputs = {.depth = true, .instance_ids = true, .motion = true},
                      .reflections = false,
                      .samples = 1};
    Renderer renderer, single;
    std::vector<Frame> frames = renderer.render(scene, first, settings);
    renderer.render(scene, second, settings, frames);
    for (std::size_t i = 0; i < frames.size(); ++i) {
      settings.motion_since = Moment{{first[i]}};
      const Frame alone = single.render(scene, second[i], settings);
      CHECK((frames[i].color == alone.color && frames[i].depth == alone.depth &&
             frames[i].instance_ids == alone.instance_ids && frames[i].motion == alone.motion));
      CHECK(frames[i].stats.samples_shaded == alone.stats.samples_shaded);
    }
    settings.motion_since = Moment{first};
    CHECK(single.render(scene, second, settings)[5].motion == frames[5].motion);
    CHECK(renderer.render(scene, std::span<const Camera>()).empty());
    CHECK(contains(
        message_of<ArgumentError>([&] { renderer.render(scene, first, settings, std::span(frames).first(2)); }),
        "7 cameras"));
  }
}

TEST_CASE("a region equals the same crop of the full frame, in every mode and with every effect") {
  const Size size{150, 135};
  Random random(1);
  for (int i = 0; i < 16; ++i) {
    const Scene scene = i % 3 == 0 ? with_glass_and_blending(mixed_scene(4)) : mixed_scene(4);
    Settings settings{.size = size,
                      .mode = all_modes[i % 4],
                      .outputs = {.linear = true, .depth = true, .normals = true, .triangle_ids = true},
                      .msaa = i % 8 < 4 ? 1 : 4,
                      .reflections = false,
                      .samples = 1};
    if (i / 4 == 1) settings.selective = Selective{.periphery = 3}, settings.ground = Ground{};
    if (i / 4 == 2) settings.bloom = Bloom{.threshold = 0.2f};
    if (i / 4 == 3) settings.depth_of_field = DepthOfField{0.3};
    Renderer& renderer = renderers()[i % renderers().size()];
    const Frame whole = renderer.render(scene, ahead(), settings);
    const int left = random.below(100), top = random.below(100);
    settings.region = Region{left, top, {1 + random.below(size.width - left), 1 + random.below(size.height - top)}};
    const Frame part = renderer.render(scene, ahead(), settings);
    CAPTURE(i);
    REQUIRE(part.color.size() == settings.region->size);
    CHECK(count_pixels(part.color.size(), [&](int x, int y) {
            const auto same = [&](auto output) { return (part.*output)(x, y) == (whole.*output)(left + x, top + y); };
            return !(same(&Frame::color) && same(&Frame::linear) && same(&Frame::depth) && same(&Frame::normals) &&
                     same(&Frame::triangle_ids));
          }) == 0);
  }
  const Scene scene = mixed_scene(4);
  const auto shaded = [&](std::optional<Region> region) {
    return renderers()[0].render(scene, ahead(), {.size = {640, 640}, .region = region}).stats.samples_shaded;
  };
  CHECK(shaded(Region{320, 320, {64, 64}}) * 10 < shaded(std::nullopt));
  CHECK(contains(message_of<ArgumentError>([&] { return shaded(Region{600, 0, {41, 1}}); }), "does not lie within"));
}

TEST_CASE("a custom shader gets each sample's G-buffer values and built-in shading, and sets the output colour") {
  Scene scene;
  const InstanceId wall = add_wall(scene, {.base_color = {0.2f, 0.4f, 0.6f}, .metallic = 0.25f, .roughness = 0.75f});
  scene.add(Light{.direction = {0, 0, -1}});
  for (const Mode mode : fast_modes) {
    Settings settings = traced_settings(mode, {100, 70}, 4);
    std::atomic<int> wrong = 0, seen = 0;
    FOR_EACH_WIDTH {
      settings.shader = nullptr;
      const Frame own = renderer.render(scene, ahead(), settings);
      settings.shader = [&](const GBufferTile& tile) {
        for (std::size_t i = 0; i < tile.color.size(); ++i, ++seen) {
          const Vec3 point = Vec3(tile.pixels[i][0] / 35 - 50.0 / 35, 1 - tile.pixels[i][1] / 35, -1);
          const bool right =
              Vec3(tile.positions[i].data()).isApprox(point, 1e-4) && std::abs(tile.depth[i] - 1) < 1e-5 &&
              tile.normals[i][2] > 0.9999f &&
              Eigen::Vector3f(tile.to_eye[i].data()).cast<double>().isApprox(-point.normalized(), 1e-4) &&
              std::abs(tile.uv[i][0] - (point.x() + 1) / 2) < 1e-4 && tile.base_color[i] == Color{0.2f, 0.4f, 0.6f} &&
              tile.roughness[i] == 0.75f && tile.metallic[i] == 0.25f && tile.instance_ids[i] == wall.number() &&
              tile.labels[i] == 0;
          wrong += right ? 0 : 1;
          tile.color[i] = {2 * tile.color[i].r, static_cast<float>(tile.triangle_ids[i]), NAN};
        }
      };
      const Frame frame = renderer.render(scene, ahead(), settings);
      CHECK(frame.linear(20, 10) == RgbaFloat{2 * own.linear(20, 10).r, 2, 0, 1});
      CHECK(frame.linear(49, 35).g == 1.5f);  // each triangle covers half of this pixel on the diagonal
      CHECK(frame.linear(2, 2) == RgbaFloat{});
    }
    CHECK((wrong == 0 && seen >= 70 * 70));
  }
}

TEST_CASE("an exception from a custom shader reaches the caller, and leaves the renderer usable") {
  const Scene scene = mixed_scene(1);
  const std::vector cameras(5, ahead());
  for (const Mode mode : fast_modes) {
    Settings settings = traced_settings(mode, {200, 130});
    settings.occlusion = Occlusion::last_visible;
    Renderer renderer;
    const Frame before = renderer.render(scene, ahead(), settings);
    for (const int successful_calls : {0, 250}) {
      std::atomic<int> calls = 0;
      Settings failing = settings;
      failing.shader = [&](const GBufferTile& /*tile*/) {
        if (++calls > successful_calls) throw std::out_of_range("mine");
      };
      CHECK(message_of<std::out_of_range>([&] { return renderer.render(scene, std::vector(20, ahead()), failing); }) ==
            "mine");
      CHECK(renderer.render(scene, ahead(), settings).linear == before.linear);
      CHECK(renderer.render(scene, cameras, settings).back().linear == before.linear);
    }
  }
}

}  // namespace
}  // namespace tessera::test
