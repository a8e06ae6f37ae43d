#include <algorithm>
#include <cmath>

#include "support/scenes.h"

namespace tessera::test {
namespace {

Vec3 neutral(const Vec3& in) {
  const double x = in.minCoeff();
  const Vec3 color = in.array() - (x <= 0.08 ? x - x * x / 0.16 : 0.04);
  const double peak = color.maxCoeff(), new_peak = 1 - 0.24 * 0.24 / (peak + 1 - 1.52),
               g = 1 / (0.15 * (peak - new_peak) + 1);
  return peak <= 0.76 ? color : Vec3(color * new_peak / peak * g + Vec3::Constant(new_peak * (1 - g)));
}

Vec3 aces(const Vec3& in) {
  const Eigen::Matrix3d input{{0.59719, 0.35458, 0.04823}, {0.07600, 0.90834, 0.01566}, {0.02840, 0.13383, 0.83777}};
  const Eigen::Matrix3d output{
      {1.60475, -0.53108, -0.07367}, {-0.10208, 1.10813, -0.00605}, {-0.00327, -0.07276, 1.07602}};
  const Eigen::Array3d v = input * in / 0.6;
  return output * ((v * (v + 0.0245786) - 0.000090537) / (v * (0.983729 * v + 0.4329510) + 0.238081)).matrix();
}

TEST_CASE("the three tone mappers follow their formulas after exposure, and do not change the linear output") {
  Random random(1);
  for (int i = 0; i < 90; ++i) {
    const Eigen::Vector3f light = random.in_cube(3).array().exp().cast<float>() / 8;
    Scene scene;
    add_wall(scene, {.emissive = {light.x(), light.y(), light.z()}});
    Settings settings = plain_settings({1, 1});
    settings.tone_map = std::array{ToneMap::none, ToneMap::neutral, ToneMap::aces}[i % 3];
    settings.exposure = 2;
    const Vec3 exposed = 2 * light.cast<double>();
    const Vec3 expected =
        std::array{exposed, neutral(exposed), aces(exposed)}[i % 3].cwiseMax(0).cwiseMin(1).unaryExpr(&encode_srgb);
    FOR_EACH_WIDTH {
      const Frame frame = renderer.render(scene, ahead(), settings);
      const Rgba8 pixel = frame.color(0, 0);
      CHECK((Vec3(pixel.r, pixel.g, pixel.b) - expected).cwiseAbs().maxCoeff() < 0.55);
      CHECK(rgb(frame.linear(0, 0)) == light.cast<double>());
    }
  }
}

TEST_CASE("MSAA resolves an edge in linear light, with straight alpha over a transparent background") {
  Scene scene;
  add_triangles(scene, {{Vec3(0.5, 9, -1), Vec3(-9, 0, -1), Vec3(0.5, -9, -1)}},
                {.base_color = {1, 0, 0}, .unlit = true});
  const Size size{2, 1};
  FOR_EACH_WIDTH {
    const Frame clear = renderer.render(scene, pixel_camera(size), plain_settings(size, 4));
    CHECK(clear.color(0, 0) == Rgba8{255, 0, 0, 128});
    CHECK(clear.linear(0, 0) == RgbaFloat{1, 0, 0, 0.5f});
    CHECK(clear.color(1, 0) == Rgba8{});
    const Frame on_blue = renderer.render(scene, pixel_camera(size), {.size = size, .background = {{0, 0, 255, 255}}});
    CHECK(on_blue.color(0, 0) == Rgba8{188, 0, 188, 255});
    CHECK(on_blue.color(1, 0) == Rgba8{0, 0, 255, 255});
  }
}

TEST_CASE("the gamma curve is a pure power after clipping, at an exposure of 1, and leaves the background alone") {
  constexpr Size size{200, 1};
  const auto radiance = [](int x) { return 1.2 * std::pow(x / 189.0, 3); };
  Scene scene;
  scene.add(Light{.intensity = 50});
  for (int x = 0; x < 190; ++x) {
    const auto level = static_cast<float>(radiance(x));
    add_square(scene, {.base_color = {}, .emissive = {level, level, level}, .specular = 0},
               placed({x + 0.5, -0.5, -1}, {0.5, 0.5, 1}));
  }
  FOR_EACH_WIDTH for (const Mode mode : all_modes) {
    const Settings settings{
        .size = size, .mode = mode, .background = {{3, 9, 200, 255}}, .tone_map = ToneMap::gamma22, .samples = 1};
    const Frame frame = renderer.render(scene, pixel_camera(size), settings);
    CHECK(count_pixels({190, 1}, [&](int x, int y) {
            return std::abs(frame.color(x, y).g - 255 * std::pow(std::min(radiance(x), 1.0), 1 / 2.2)) > 0.7;
          }) == 0);
    CHECK(frame.color(195, 0) == settings.background.color);
  }
}

TEST_CASE("automatic exposure shows a white wall equally bright under a dim and a bright light") {
  for (const LightType type : {LightType::directional, LightType::point}) {
    std::vector<Image<Rgba8>> images;
    for (const float intensity : {0.01f, 1e5f}) {
      Scene scene;
      add_wall(scene, {.roughness = 1});
      scene.add(Light{.type = type, .intensity = intensity, .position = {0, 0, 5}, .direction = {0, 0, -1}});
      images.push_back(renderers()[0].render(scene, ahead(), {.size = {8, 8}}).color);
    }
    CHECK(psnr(images[0], images[1]) > 50);
    CHECK(images[0](4, 4).g > 220);
    CHECK(images[0](4, 4).g < 250);
  }
}

}  // namespace
}  // namespace tessera::test
