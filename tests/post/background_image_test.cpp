#include <cmath>
#include <memory>

#include "support/scenes.h"

namespace tessera::test {
namespace {

Settings over(const Image<Rgba8>& image, Settings settings, Rgba8 color = {0, 0, 0, 255}) {
  settings.background = {color};
  settings.background_image = std::make_shared<const Image<Rgba8>>(image);
  return settings;
}

Image<Rgba8> opaque_noise(Size size) {
  Image<Rgba8> image = Random(7).image(size);
  for (Rgba8& pixel : image.pixels()) pixel.a = 255;
  return image;
}

// Has edges, a blended surface, coloured glass, and a shadow on the ground.
Scene scene_with_openings() {
  Scene scene;
  add_cube(scene, {}, placed({-1, 0, -4}, Vec3::Constant(0.6)).rotate(Eigen::AngleAxisd(0.5, Vec3::UnitZ())));
  Material veil{.base_color = {1, 0.2f, 0.2f}, .alpha = 0.4f};
  veil.alpha_mode = AlphaMode::blend;
  add_square(scene, veil, placed({0.3, 1, -3}, {0.8, 0.5, 1}));
  add_square(scene, {.base_color = {0.2f, 1, 0.5f}, .roughness = 0, .transmission = 1},
             placed({1.5, 0, -3}, {0.6, 0.6, 1}));
  scene.add(Light{.direction = {0.2, -1, 0.3}});
  return scene;
}

TEST_CASE("an image of the frame's size arrives unchanged, whatever the mode, the tone mapper and the exposure") {
  const Image<Rgba8> image = opaque_noise({83, 70});
  FOR_EACH_WIDTH for (const Mode mode : all_modes) {
    for (const ToneMap map : {ToneMap::aces, ToneMap::gamma22}) {
      Settings settings{
          .size = image.size(), .mode = mode, .tone_map = map, .exposure = 3, .selective = Selective{}, .samples = 1};
      CHECK(renderer.render({}, ahead(), over(image, settings)).color == image);
    }
  }
}

TEST_CASE("each pixel over a background image equals that pixel over the same colour, and regions equal the frame") {
  constexpr Size size{90, 70};
  constexpr std::array<Rgba8, 3> colors{{{250, 20, 90, 255}, {10, 200, 255, 255}, {90, 90, 0, 100}}};
  const auto choice = [](int x, int y) { return (x + 2 * y + x / 7) % 3; };
  Image<Rgba8> image(size);
  for (int i = 0; i < size.width * size.height; ++i) image.pixels()[i] = colors[choice(i % size.width, i / size.width)];
  const Scene scene = scene_with_openings();

  FOR_EACH_WIDTH for (int variant = 0; variant < 8; ++variant) {
    Settings settings = plain_settings(size, 4);
    settings.mode = all_modes[variant % 4];
    settings.samples = 2;
    if (variant >= 4) settings.ground = Ground{};
    if (variant == 5) settings.bloom = Bloom{};
    std::vector<Frame> plain;
    for (const Rgba8 color : colors) {
      settings.background = {color};
      plain.push_back(renderer.render(scene, ahead(), settings));
    }
    settings = over(image, settings, {});
    const Frame frame = renderer.render(scene, ahead(), settings);
    CHECK(count_pixels(size, [&](int x, int y) {
            const Frame& expected = plain[choice(x, y)];
            return (rgb(frame.color(x, y)) - rgb(expected.color(x, y))).cwiseAbs().maxCoeff() > 1 ||
                   std::abs(frame.color(x, y).a - expected.color(x, y).a) > 1 ||
                   (rgb(frame.linear(x, y)) - rgb(expected.linear(x, y))).norm() > 2e-3;
          }) == 0);

    settings = over(opaque_noise({201, 333}), settings);
    const Frame whole = renderer.render(scene, ahead(), settings);
    settings.region = Region{67, 13, {20, 55}};
    const Frame part = renderer.render(scene, ahead(), settings);
    CHECK(count_pixels({20, 55}, [&](int x, int y) { return part.color(x, y) != whole.color(x + 67, y + 13); }) == 0);
  }
}

TEST_CASE("a background image is centred, covers the frame, and is averaged in linear light") {
  const Image<Rgba8> image = opaque_noise({100, 48});
  FOR_EACH_WIDTH {
    Settings settings = plain_settings({20, 16});
    settings = over(image, settings);
    const Frame frame = renderer.render({}, ahead(), settings);
    CHECK(count_pixels(settings.size, [&](int x, int y) {
            Vec3 sum = Vec3::Zero();
            for (int i = 0; i < 9; ++i) sum += rgb(image(20 + 3 * x + i % 3, 3 * y + i / 3)).unaryExpr(&decode_srgb);
            return (rgb(frame.linear(x, y)) - sum / 9).norm() > 2e-3;
          }) == 0);

    settings = over(Image<Rgba8>({1, 1}, {255, 0, 0, 51}), settings, {0, 0, 255, 255});
    CHECK((mean_of(renderer.render({}, ahead(), settings).linear) - Vec3(0.2, 0, 0.8)).norm() < 1e-3);
  }
}

TEST_CASE("an empty or oversized background image is refused, and so is one beside the environment") {
  const auto refusal = [](const Settings& settings) {
    return message_of<ArgumentError>([&] { std::ignore = renderers()[0].render({}, ahead(), settings); });
  };
  CHECK(contains(refusal(over({}, {})), "it is 0x0"));
  CHECK(contains(refusal(over(Image<Rgba8>({max_frame_size + 1, 1}), {})), "it is 16385x1"));
  Settings both = over(Image<Rgba8>({1, 1}), {});
  both.background.shows_environment = true;
  CHECK(contains(refusal(both), "both an image and the environment"));
}

}  // namespace
}  // namespace tessera::test
