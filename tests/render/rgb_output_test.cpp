#include "support/scenes.h"

namespace tessera::test {
namespace {

int differences(const Image<Rgb8>& rgb, const Image<Rgba8>& color) {
  REQUIRE(rgb.size() == color.size());
  return count_pixels(color.size(), [&](int x, int y) {
    return rgb(x, y) != Rgb8{color(x, y).r, color(x, y).g, color(x, y).b};
  });
}

TEST_CASE("the rgb output is the colour output without alpha, on every way to a pixel") {
  const Scene scene = mixed_scene(3);
  const std::array<Settings, 6> variants{{{},
                                          {.region = Region{7, 5, {101, 43}}},
                                          {.background = Background::transparent()},
                                          {.bloom = Bloom{}},
                                          {.selective = Selective{}},
                                          {.background = {{9, 99, 199, 255}}, .depth_of_field = DepthOfField{0.1}}}};
  FOR_EACH_WIDTH for (const Mode mode : all_modes) {
    for (Settings settings : variants) {
      settings.size = {150, 53};
      settings.mode = mode;
      settings.samples = 1;
      settings.environment = Environment::none();
      settings.reflections = false;
      const Frame expected = renderer.render(scene, ahead(120), settings);
      settings.outputs = {.color = false, .rgb = true};
      CHECK(differences(renderer.render(scene, ahead(120), settings).rgb, expected.color) == 0);
    }
  }
}

TEST_CASE("the rgb output follows reuse and dynamic resolution") {
  const Scene scene = mixed_scene(4);
  Renderer with_color, with_rgb;
  Settings settings{.size = {160, 96}, .reuse = Reuse{}, .dynamic_resolution = true, .min_psnr = 10};
  int reduced = 0;
  for (int step = 0; step < 8; ++step) {
    const Camera camera = Camera::perspective(moved({0.03 * step, 0, 0}), 90);
    settings.outputs = {};
    const Frame expected = with_color.render(scene, camera, settings);
    settings.outputs = {.color = false, .rgb = true};
    CHECK(differences(with_rgb.render(scene, camera, settings).rgb, expected.color) == 0);
    reduced += expected.stats.drawn_size != settings.size ? 1 : 0;
  }
  CHECK(reduced > 0);
}

TEST_CASE("RGB and grey images survive a PNG file") {
  const Image<Rgba8> source = Random(5).image({13, 7});
  Image<Rgb8> rgb(source.size());
  Image<std::uint8_t> grey(source.size());
  for (std::size_t i = 0; i < source.pixels().size(); ++i) {
    const Rgba8 pixel = source.pixels()[i];
    rgb.pixels()[i] = {pixel.r, pixel.g, pixel.b};
    grey.pixels()[i] = pixel.a;
  }
  CHECK(differences(rgb, decode_image(encode_image(rgb, "png"))) == 0);
  const Image<Rgba8> read = decode_image(encode_image(grey, "png"));
  CHECK(count_pixels(source.size(), [&](int x, int y) { return read(x, y).g != grey(x, y); }) == 0);
}

}  // namespace
}  // namespace tessera::test
