#include <cmath>
#include <numbers>

#include "support/scenes.h"

namespace tessera::test {
namespace {

const Material mirror{.metallic = 1, .roughness = 0};
const Material unlit_white{.unlit = true};

Settings reflection_settings(Mode mode, Size size) {
  Settings settings = traced_settings(mode, size);
  settings.reflections = true;
  return settings;
}

// Adds a wall in the plane `z` whose red channel is 0.5 + x / 200, so that a pixel's colour tells where its ray hit.
void add_ruler(Scene& scene, double z) {
  static constexpr std::array<float, 16> colors{0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 1, 1, 1};
  Mesh mesh = unit_square();
  mesh.colors = colors;
  scene.add(Instance{scene.add(mesh), scene.add(unlit_white), placed({0, 0, z}, {100, 100, 1})});
}

double ruler_reading(const RgbaFloat& pixel) { return (pixel.r / pixel.g - 0.5) * 200; }

TEST_CASE("a mirror shows the mirrored scene, and ray differentials give the same texture filtering") {
  Random random(1);
  Scene mirrored, direct;
  const Image<Rgba8> noise = random.image({256, 256});
  const Transform poster = placed({0.4, 0.2, 1}, {1.5, 1.5, -1}), flip = moved({0, 0, -2}).scale(Vec3(1, 1, -1));
  add_wall(mirrored, mirror);
  add_square(mirrored, {.base_color_map = {mirrored.add(Texture{noise})}, .unlit = true}, poster);
  add_square(direct, {.base_color_map = {direct.add(Texture{noise})}, .unlit = true}, flip * poster);
  FOR_EACH_WIDTH for (const Mode mode : traced_modes) {
    Settings settings = reflection_settings(mode, {64, 64});
    settings.background = {{0, 0, 0, 255}};
    CHECK(psnr(renderer.render(mirrored, ahead(80), settings).color,
               renderer.render(direct, ahead(80), settings).color) > 50);
  }
}

TEST_CASE("reflections recurse exactly to the bounce limit") {
  Scene scene;
  const Material emissive_mirror{
      .base_color = {0.5f, 0.5f, 0.5f}, .metallic = 1, .roughness = 0, .emissive = {1, 1, 1}};
  add_wall(scene, emissive_mirror);
  add_square(scene, emissive_mirror, placed({0, 0, 1}, {1, 1, -1}));
  FOR_EACH_WIDTH for (const int bounces : {0, 1, 2, 5}) {
    Settings settings = reflection_settings(Mode::hybrid, {1, 1});
    settings.bounces = bounces;
    CHECK(renderer.render(scene, ahead(), settings).linear(0, 0).r ==
          doctest::Approx(2 - std::pow(0.5, bounces)).epsilon(1e-4));
  }
}

TEST_CASE("reflection rays that miss give the rasterizer's image-based lighting, and rays that hit replace it") {
  constexpr Size size{32, 32};
  Renderer& renderer = renderers()[0];
  Scene scene;
  add_wall(scene, {.metallic = 1, .roughness = 0.25f});
  const Frame raster = renderer.render(scene, ahead(), {.size = size, .outputs = {.linear = true}});
  CHECK(psnr(renderer.render(scene, ahead(), {.size = size, .mode = Mode::hybrid}).color, raster.color) > 60);

  // Behind the camera, a black square covers x > 0. The reflection rays of the right quarter of the image hit it, and
  // those of the left quarter miss it. Shadows are off, so only reflection rays can find the square.
  add_square(scene, {.base_color = {0, 0, 0}, .unlit = true}, placed({100, 0, 0.5}, {100, 100, -1}));
  const Frame hybrid = renderer.render(
      scene, ahead(), {.size = size, .mode = Mode::hybrid, .outputs = {.linear = true}, .shadows = false});
  const auto pixels_with_ratio = [&](int left, double expected) {
    return count_pixels({8, 32}, [&](int x, int y) {
      return std::abs(hybrid.linear(left + x, y).g / raster.linear(left + x, y).g - expected) < 0.01;
    });
  };
  CHECK(pixels_with_ratio(0, 1) == 8 * 32);
  CHECK(pixels_with_ratio(24, 0) == 8 * 32);
}

TEST_CASE("rough reflections are blurred by the width of the GGX lobe, without noise, and fade out smoothly") {
  constexpr Size strip{200, 16};
  const auto edge_in = [&](float roughness) {
    Scene scene;
    add_square(scene, {.metallic = 1, .roughness = roughness}, placed({0, 0, -1}, {9, 9, 1}));
    add_square(scene, unlit_white, placed({100, 0, 0.5}, {100, 100, -1}));
    return renderers()[0]
        .render(scene, Camera::orthographic(Transform::Identity(), 0.16), reflection_settings(Mode::ray, strip))
        .linear;
  };
  for (const float roughness : {0.15f, 0.3f}) {
    // Half of the GGX microfacets have a slope below alpha / sqrt(3) along one axis. A reflected ray turns by twice
    // that angle, and travels 1.5 units.
    const Image<RgbaFloat> edge = edge_in(roughness);
    const int blurred = count_pixels({200, 1}, [&](int x, int) { return std::abs(edge(x, 8).r - 0.5) < 0.25; });
    CHECK(blurred * 0.01 == doctest::Approx(2 * 2 * 1.5 * roughness * roughness / std::sqrt(3)).epsilon(0.25).scale(0));
    CHECK(count_pixels({199, 1}, [&](int x, int) { return edge(x + 1, 8).r < edge(x, 8).r - 1e-3; }) == 0);
  }
  float last = edge_in(0.3f)(190, 8).r;
  for (int percent = 31; percent <= 70; ++percent) {
    const float next = edge_in(static_cast<float>(percent) / 100)(190, 8).r;
    CHECK(std::abs(next - last) < 0.07);
    last = next;
  }
  CHECK(last == 0);
}

TEST_CASE("a slab of glass refracts by Snell's law, and absorbs by the Beer-Lambert law") {
  for (const float ior : {1.0f, 1.33f, 2.4f}) {
    Scene scene;
    add_cube(scene,
             {.roughness = 0,
              .ior = ior,
              .transmission = 1,
              .thickness = 1,
              .attenuation_color = {1, 1, 0.5f},
              .attenuation_distance = 3},
             placed({0, 0, -3}, {50, 50, 2}));
    add_ruler(scene, -7);
    FOR_EACH_WIDTH for (const Mode mode : traced_modes) {
      const Frame frame = renderer.render(scene, ahead(10), traced_settings(mode, {15, 1}));
      for (int x = 0; x < 15; ++x) {
        const double outside = std::atan((x - 7) * 2 * std::tan(std::numbers::pi / 36)),
                     inside = std::asin(std::sin(outside) / ior);
        const RgbaFloat& pixel = frame.linear(x, 0);
        CHECK(ruler_reading(pixel) == doctest::Approx(3 * std::tan(outside) + 4 * std::tan(inside)).epsilon(1e-3));
        CHECK(pixel.b / pixel.g == doctest::Approx(std::pow(0.5, 4 / std::cos(inside) / 3)).epsilon(1e-3));
      }
      CHECK(frame.linear(7, 0).g == doctest::Approx(std::pow(1 - std::pow((ior - 1) / (ior + 1), 2), 2)).epsilon(1e-3));
    }
  }
}

TEST_CASE("beyond the critical angle, glass gives total internal reflection") {
  // The ray enters the front at 45 degrees and meets the side at 62 degrees. It is reflected there, and leaves at -45
  // degrees.
  Scene scene;
  add_cube(scene, {.roughness = 0, .transmission = 1, .thickness = 1}, placed({0, 0, -2}, {1.5, 9, 1}));
  add_ruler(scene, -5);
  const Camera camera = Camera::perspective(look_at({0, 0, 0}, {1, 0, -1}));
  const double inside = std::tan(std::asin(std::sqrt(0.5) / 1.5));
  FOR_EACH_WIDTH {
    const Frame frame = renderer.render(scene, camera, traced_settings(Mode::ray, {1, 1}));
    CHECK(ruler_reading(frame.linear(0, 0)) == doctest::Approx(3 - (1 + 2 * inside) - 2).epsilon(1e-3));
  }
}

TEST_CASE("glass that touches a coplanar surface shows that surface without z-fighting") {
  for (const bool glass_first : {false, true}) {
    Scene scene;
    const Transform turn = moved({0.1, 0.2, -4}).rotate(Eigen::AngleAxisd(0.1, Vec3(1, 2, 0).normalized()));
    if (!glass_first) add_square(scene, unlit_white, turn * placed({0, 0, -1}, {9, 9, 1}));
    add_cube(scene, {.roughness = 0, .transmission = 1, .thickness = 2}, turn);
    if (glass_first) add_square(scene, unlit_white, turn * placed({0, 0, -1}, {9, 9, 1}));
    FOR_EACH_WIDTH {
      const Frame frame = renderer.render(scene, ahead(12), traced_settings(Mode::hybrid, {32, 32}));
      CHECK(count_pixels({32, 32}, [&](int x, int y) {
              return std::abs(frame.linear(x, y).r * frame.linear(x, y).a - 0.96) > 1e-3;
            }) == 0);
    }
  }
}

TEST_CASE("after the last bounce, glass shows the background if there is no environment") {
  Scene scene;
  for (const double z : {-1, -2, -3}) add_square(scene, {.roughness = 0, .transmission = 1}, moved({0, 0, z}));
  Settings settings = traced_settings(Mode::ray, {1, 1});
  settings.bounces = 1;
  CHECK(renderers()[0].render(scene, ahead(), settings).linear(0, 0).a == doctest::Approx(1 - 0.96 * 0.96));
}

TEST_CASE("thin-walled glass tints without refracting, shows the background, and is opaque with no bounces") {
  Scene scene;
  add_wall(scene, {.base_color = {1, 0.5f, 0.25f}, .roughness = 0, .transmission = 1});
  Settings settings = traced_settings(Mode::hybrid, {1, 1});
  Renderer& renderer = renderers()[0];
  CHECK(renderer.render(scene, ahead(), settings).linear(0, 0).a == doctest::Approx(1 - 0.96 * 0.25));
  settings.background = {{255, 255, 255, 255}};
  CHECK(rgb(renderer.render(scene, ahead(), settings).linear(0, 0)).isApprox(0.96 * Vec3(1, 0.5, 0.25), 1e-4));

  add_ruler(scene, -4);
  const Camera slanted = Camera::perspective(look_at({0, 0, 0}, {0.5, 0, -1}));
  const RgbaFloat seen = renderer.render(scene, slanted, settings).linear(0, 0);
  CHECK(ruler_reading({seen.r, 2 * seen.g}) == doctest::Approx(2).epsilon(1e-3));
  settings.bounces = 0;
  CHECK(rgb(renderer.render(scene, slanted, settings).linear(0, 0)).isZero());
}

}  // namespace
}  // namespace tessera::test
