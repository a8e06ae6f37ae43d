#include <cmath>
#include <numbers>

#include "denoise/oidn.h"
#include "support/scenes.h"

namespace tessera::test {
namespace {

std::vector<Denoise> denoisers() {
  if (has_oidn()) return {Denoise::filter, Denoise::oidn};
  MESSAGE("Open Image Denoise is not installed, so only the built-in filter is tested");
  return {Denoise::filter};
}

Settings denoised(Denoise denoiser, int samples, Size size = {64, 48}) {
  return {.size = size,
          .mode = Mode::path,
          .outputs = {.linear = true},
          .environment = Environment::studio(),
          .exposure = 1,
          .samples = samples,
          .denoise = denoiser};
}

// A fine chequerboard, in the soft shadow of a cube.
Scene textured_floor() {
  Scene scene;
  Image<Rgba8> squares({24, 24});
  for (int i = 0; i < 24 * 24; ++i)
    squares(i % 24, i / 24) = (i % 24 + i / 24) % 2 == 0 ? Rgba8{230, 220, 200, 255} : Rgba8{90, 120, 160, 255};
  add_square(scene, {.roughness = 1, .base_color_map = {scene.add(Texture{squares, {.magnify = Filter::nearest}})}},
             placed({0, 0, -2}, Vec3::Constant(2.4)));
  add_cube(scene, {.base_color = {0.7f, 0.3f, 0.2f}}, placed({0.5, 0.3, -1.6}, Vec3::Constant(0.4)));
  return scene;
}

// Returns the mean difference between horizontal neighbours.
double contrast_of(const Image<RgbaFloat>& image) {
  double sum = 0;
  for (std::size_t i = 1; i < image.pixels().size(); ++i)
    sum += std::abs(image.pixels()[i].r - image.pixels()[i - 1].r);
  return sum / static_cast<double>(image.pixels().size());
}

TEST_CASE("a denoiser removes noise, keeps brightness and texture, and leaves a converged picture almost as it is") {
  const Scene scene = textured_floor();
  Renderer& widest = renderers()[0];
  const Frame converged = widest.render(scene, ahead(), denoised(Denoise::off, 1024));
  const double noisy = psnr(widest.render(scene, ahead(), denoised(Denoise::off, 16)).color, converged.color);
  for (const Denoise denoiser : denoisers()) {
    INFO(static_cast<int>(denoiser));
    FOR_EACH_WIDTH {
      const Frame frame = renderer.render(scene, ahead(), denoised(denoiser, 16));
      CHECK(psnr(frame.color, converged.color) > noisy + 3);
      CHECK(mean_of(frame.linear).isApprox(mean_of(converged.linear), 0.015));
      CHECK(contrast_of(frame.linear) / contrast_of(converged.linear) == doctest::Approx(1).epsilon(0.03));
    }
    CHECK(psnr(widest.render(scene, ahead(), denoised(denoiser, 1024)).color, converged.color) > 42);
  }
}

TEST_CASE("a denoiser helps with one sample, and with a blurred lens") {
  const Scene scene = textured_floor();
  for (const Denoise denoiser : denoisers()) {
    for (const double aperture : {0.0, 0.6}) {
      const auto picture = [&](Denoise method, int samples) {
        Settings settings = denoised(method, samples);
        settings.depth_of_field = DepthOfField{aperture, 0.8};
        return renderers()[0].render(scene, ahead(), settings).color;
      };
      const int samples = aperture > 0 ? 8 : 1;
      const Image<Rgba8> converged = picture(Denoise::off, 256);
      INFO(static_cast<int>(denoiser), " with the aperture ", aperture);
      CHECK(psnr(picture(denoiser, samples), converged) >
            psnr(picture(Denoise::off, samples), converged) + (aperture > 0 ? 3 : 1));
    }
  }
}

TEST_CASE("a blurred white object on white gets no dark specks from a denoiser") {
  for (const Denoise denoiser : denoisers()) {
    for (const bool unlit : {true, false}) {
      Scene scene;
      add_square(scene, {.specular = 0, .unlit = unlit}, placed({0, 0, -2}, Vec3::Constant(0.7)));
      Settings settings = denoised(denoiser, 16);
      settings.environment = white_environment();
      settings.background = {{255, 255, 255, 255}};
      settings.tone_map = ToneMap::none;
      settings.depth_of_field = DepthOfField{0.6, 0.8};
      const Image<Rgba8> picture = renderers()[0].render(scene, ahead(), settings).color;
      INFO(static_cast<int>(denoiser), ", unlit: ", unlit);
      CHECK(count_pixels(picture.size(), [&](int x, int y) { return picture(x, y).g < 246; }) == 0);
    }
  }
}

TEST_CASE("a denoised frame is the same at any thread count, in a region, and when it is refined") {
  const Scene scene = mixed_scene(4);
  for (const Denoise denoiser : denoisers()) {
    INFO(static_cast<int>(denoiser));
    Settings settings = denoised(denoiser, 8, {400, 24});
    Renderer& renderer = renderers()[0];
    const Frame whole = renderer.render(scene, ahead(8), settings);
    CHECK(Renderer({.threads = 1}).render(scene, ahead(8), settings).linear == whole.linear);

    settings.samples = 4;
    Frame frame = renderer.render(scene, ahead(8), settings);
    renderer.refine(4, frame);
    CHECK(count_beyond_rounding(frame.linear, whole.linear) == 0);

    settings.samples = 8;
    settings.region = Region{192, 3, {64, 20}};
    const Frame part = renderer.render(scene, ahead(8), settings);
    CHECK(count_pixels({64, 20}, [&](int x, int y) { return part.linear(x, y) != whole.linear(x + 192, y + 3); }) == 0);
  }
}

TEST_CASE("a denoiser keeps the alpha of outlines and the light of emitters, and smooths the ground's shadow") {
  Scene scene;
  add_cube(scene, {},
           placed({0, 0, -3}, Vec3::Constant(0.6)).rotate(Eigen::AngleAxisd(0.5, Vec3(1, 1, 1).normalized())));
  add_square(scene, {.base_color = {0, 0, 0}, .emissive = {0.2f, 0.5f, 9}, .specular = 0},
             placed({1.7, 1, -3}, Vec3::Constant(0.2)));
  scene.add(Light{.intensity = 2, .direction = {0.3, -1, 0.4}, .angular_diameter = 40});
  for (const Denoise denoiser : denoisers()) {
    INFO(static_cast<int>(denoiser));
    const auto render = [&](Denoise method, int samples, bool ground) {
      Settings settings = denoised(method, samples);
      settings.background = Background::transparent();
      if (ground) settings.ground = Ground{};
      return renderers()[0].render(scene, ahead(60), settings).linear;
    };
    const Image<RgbaFloat> raw = render(Denoise::off, 4, false), clean = render(denoiser, 4, false);
    CHECK(count_pixels(raw.size(), [&](int x, int y) { return std::abs(clean(x, y).a - raw(x, y).a) > 1e-6f; }) == 0);
    CHECK((rgb(clean(55, 10)) - Vec3(0.2, 0.5, 9)).norm() < 0.01);

    const Image<RgbaFloat> converged = render(Denoise::off, 256, true);
    const auto wrong_alphas = [&](const Image<RgbaFloat>& image) {
      return count_pixels(image.size(), [&](int x, int y) {
        return raw(x, y).a == 0 && std::abs(image(x, y).a - converged(x, y).a) > 0.08f;
      });
    };
    CHECK(wrong_alphas(render(denoiser, 2, true)) < wrong_alphas(render(Denoise::off, 2, true)) * 2 / 3);
  }
}

TEST_CASE("the guides have normal maps, and follow a mirror and glass to the first rough surface") {
  Scene scene;
  Image<Rgba8> tilted({1, 1});
  tilted(0, 0) = {204, 128, 230, 255};  // (0.6, 0, 0.8)
  const Material wall{.base_color = {0.2f, 0.4f, 0.8f}, .specular = 0, .normal_map = {scene.add(Texture{tilted})}};
  Vec3 tint = Vec3::Ones(), normal(0.6, 0, 0.8);
  SUBCASE("seen directly") { add_wall(scene, wall); }
  SUBCASE("behind glass") {
    add_square(scene, wall, placed({0, 0, -3}, Vec3::Ones()));
    add_wall(scene, {.base_color = {1, 0.5f, 1}, .roughness = 0, .transmission = 1, .specular = 0});
    tint = {1, 0.5, 1};
  }
  SUBCASE("in a mirror") {
    add_square(scene, wall,
               placed({0, 0, 1}, Vec3::Constant(9)).rotate(Eigen::AngleAxisd(std::numbers::pi, Vec3::UnitX())));
    add_wall(scene, {.base_color = {0.5f, 1, 1}, .metallic = 1, .roughness = 0});
    tint = {0.5, 1, 1};
    normal.z() = -0.8;
  }
  Settings settings = denoised(Denoise::off, 16, {4, 4});
  settings.outputs = {.color = false, .guide_albedo = true, .guide_normals = true};
  FOR_EACH_WIDTH {
    const Frame frame = renderer.render(scene, ahead(5), settings);
    CHECK((mean_of(frame.guide_albedo) - tint.cwiseProduct(Vec3(0.2, 0.4, 0.8))).norm() < 0.01);
    CHECK((Eigen::Vector3f(frame.guide_normals(1, 2).data()).cast<double>() - normal).norm() < 0.01);
  }
}

TEST_CASE("Denoise::on takes the best denoiser, and the other modes ignore the setting") {
  const Scene scene = textured_floor();
  Renderer& renderer = renderers()[0];
  CHECK(renderer.render(scene, ahead(), denoised(Denoise::on, 1)).linear ==
        renderer.render(scene, ahead(), denoised(denoisers().back(), 1)).linear);
  CHECK(renderer.render(scene, ahead(), {.size = {32, 32}, .denoise = Denoise::oidn}).color ==
        renderer.render(scene, ahead(), {.size = {32, 32}}).color);
}

}  // namespace
}  // namespace tessera::test
