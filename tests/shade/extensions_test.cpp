// The expected values are the formulas of the KHR_materials specifications.
#include <cmath>
#include <numbers>

#include "support/oracle.h"

namespace tessera::test {
namespace {

using std::numbers::pi;

// Measures the reflectance of a plane that faces +Z, under a directional light of one lux. The plane's tangent is +X.
struct Goniometer {
  [[nodiscard]] Vec3 measure(const Material& material, Renderer& renderer, Mode mode = Mode::raster) const {
    Scene lit = scene;
    add_square(lit, material, Transform::Identity());
    lit.add(Light{.direction = -to_light});
    return mean_of(
        renderer.render(lit, Camera::orthographic(look_at(to_eye, Vec3::Zero()), 0.01), traced_settings(mode, {1, 1}))
            .linear);
  }

  void expect(const Material& material, const Vec3& expected, double tolerance = 0.01) const {
    for (const Mode mode : all_modes)
      FOR_EACH_WIDTH CHECK((measure(material, renderer, mode) - expected).norm() < tolerance * expected.norm());
  }

  [[nodiscard]] Vec3 plain(const Material& material) const {
    return reflectance(material, Vec3::UnitZ(), to_eye, to_light);
  }
  Map map(Rgba8 texel) { return {scene.add(Texture{Image<Rgba8>({1, 1}, texel)})}; }

  Scene scene;
  Vec3 to_eye = Vec3(0.5, 0.1, 0.8).normalized(), to_light = Vec3(-0.2, 0.3, 0.8).normalized();
};

TEST_CASE_FIXTURE(Goniometer, "the IOR and the specular factors set the reflectance of a dielectric") {
  const Material material{.base_color = {0.1f, 0.1f, 0.1f}, .ior = 2, .specular = 0.6f, .specular_color = {1, 0, 12}};
  expect(material, plain(material));
  expect({.base_color = {0.1f, 0.1f, 0.1f},
          .ior = 2,
          .specular_color = {1, 1, 12},
          .specular_map = map({0, 0, 0, 153}),
          .specular_color_map = map({255, 0, 255, 0})},
         plain(material));
}

TEST_CASE_FIXTURE(Goniometer, "a clear coat adds a specular lobe, and attenuates the base by its albedo") {
  const Material base{.base_color = {0.6f, 0.05f, 0}}, coat{.base_color = {0, 0, 0}, .roughness = 0.4f};
  const double coat_albedo = 1 -
                             reflectance({.roughness = 0.4f}, Vec3::UnitZ(), to_eye, to_light).x() * pi / to_light.z() +
                             plain(coat).x() * pi / to_light.z();
  const Vec3 expected = plain(base) * (1 - 0.8 * coat_albedo) + 0.8 * plain(coat);
  expect({.base_color = base.base_color, .clearcoat = 0.8f, .clearcoat_roughness = 0.4f}, expected);
  expect({.base_color = base.base_color,
          .clearcoat = 1,
          .clearcoat_roughness = 1,
          .clearcoat_map = map({204, 0, 0, 0}),
          .clearcoat_roughness_map = map({0, 102, 0, 0})},
         expected);

  const Vec3 bent = (Vec3(170, 150, 240) * 2 / 255 - Vec3::Ones()).normalized();
  expect({.base_color = {0, 0, 0},
          .specular = 0,
          .clearcoat = 1,
          .clearcoat_roughness = 0.4f,
          .clearcoat_normal_map = map({170, 150, 240, 0})},
         reflectance(coat, bent, to_eye, to_light), 0.02);
}

TEST_CASE_FIXTURE(Goniometer, "sheen follows the Charlie distribution") {
  to_light = Vec3(0.8, 0.3, 0.3).normalized();
  expect({.base_color = {0, 0, 0},
          .specular = 0,
          .sheen_color = {0.5f, 1, 1},
          .sheen_roughness = 1,
          .sheen_color_map = map({255, 255, 0, 0}),
          .sheen_roughness_map = map({0, 0, 0, 153})},
         Vec3(0.5, 1, 0) * sheen_reflectance(0.6, to_eye, to_light));
}

TEST_CASE_FIXTURE(Goniometer, "anisotropy stretches a highlight along the rotated tangent") {
  const Vec3 along(std::cos(pi / 6), std::sin(pi / 6), 0), across(-along.y(), along.x(), 0);
  const double ab = 0.09, at = std::lerp(ab, 1, 0.36);
  // Anisotropic GGX times the cosine at the light, up to a constant factor.
  const auto lobe = [&](const Vec3& l) {
    const Vec3 h = (to_eye + l).normalized();
    const auto length = [&](const Vec3& v) { return Vec3(at * along.dot(v), ab * across.dot(v), v.z()).norm(); };
    return l.z() / std::pow(Vec3(along.dot(h) / at, across.dot(h) / ab, h.z()).squaredNorm(), 2) /
           (l.z() * length(to_eye) + to_eye.z() * length(l));
  };
  // The factor includes the multiple-scattering gain, which depends only on the view direction. A white metal reflects
  // all light, which bounds the factor. The gain comes from an isotropic albedo table, so a few percent may be lost.
  const Material brushed{.metallic = 1, .roughness = 0.3f, .anisotropy = 0.6f, .anisotropy_rotation = 30};
  const Vec3 scale = measure(brushed, renderers()[0]) / lobe(to_light);
  const double albedo = scale.x() * integrate_hemisphere(lobe);
  CHECK(albedo > 0.94);
  CHECK(albedo < 1.01);
  to_light = Vec3(-0.7, -0.4, 0.5).normalized();
  expect(brushed, scale * lobe(to_light));
  expect({.metallic = 1, .roughness = 0.3f, .anisotropy = 1, .anisotropy_map = map({238, 191, 153, 0})},
         scale * lobe(to_light), 0.03);
}

TEST_CASE_FIXTURE(
    Goniometer,
    "an iridescent quarter-wave film cancels the reflection of that wavelength, and a half-wave film does not") {
  to_eye = to_light = Vec3::UnitZ();
  const float ior = std::sqrt(1.5f), wavelength = 549 / ior;
  const auto green = [&](float thickness, Renderer& renderer) {
    return measure({.base_color = {0, 0, 0},
                    .iridescence = 1,
                    .iridescence_ior = ior,
                    .iridescence_thickness_max = thickness},
                   renderer)
               .y() /
           plain({.base_color = {0, 0, 0}}).y();
  };
  FOR_EACH_WIDTH {
    CHECK(std::abs(green(0, renderer) - 1) < 0.01);
    CHECK(green(wavelength / 4, renderer) < 0.02);
    CHECK(std::abs(green(wavelength / 2, renderer) - 1) < 0.04);
  }
}

TEST_CASE("screen-space transmission tints and absorbs the image behind glass, and lets the background through") {
  Scene scene;
  add_square(scene, {.base_color = {1, 0.5f, 0.8f}, .unlit = true}, placed({-3, 0, -3}, {3, 3, 1}));
  add_wall(scene, {.base_color = {0.5f, 1, 1},
                   .roughness = 0,
                   .ior = 1,
                   .transmission = 1,
                   .thickness = 0.5f,
                   .attenuation_color = {1, 1, 0.25f},
                   .attenuation_distance = 1,
                   .specular = 0});
  FOR_EACH_WIDTH {
    const Frame frame = renderer.render(scene, ahead(), plain_settings({80, 80}, 4));
    CHECK(rgb(frame.linear(10, 40)).isApprox(Vec3(0.5, 0.5, 0.4), 1e-3));
    CHECK(frame.linear(70, 40).a == doctest::Approx(0.5).epsilon(1e-3));
    CHECK(frame.depth(10, 40) == doctest::Approx(1));
  }
}

TEST_CASE("anisotropic filtering keeps stripes that trilinear filtering blurs") {
  Image<Rgba8> stripes({64, 64});
  for (int i = 0; i < 64 * 64; ++i) stripes.pixels()[i].r = i / 2 % 2 == 0 ? 255 : 0;
  Scene scene;
  add_square(scene, {.base_color_map = {scene.add(Texture{stripes})}, .unlit = true}, placed({32, -4, -1}, {32, 4, 1}));
  Settings settings = plain_settings({64, 8});
  const auto contrast = [&](int anisotropy, Renderer& renderer) {
    settings.texture_anisotropy = anisotropy;
    const Frame frame = renderer.render(scene, pixel_camera(settings.size), settings);
    return frame.linear(20, 4).r - frame.linear(22, 4).r;
  };
  FOR_EACH_WIDTH {
    CHECK(std::abs(contrast(1, renderer)) < 0.01);
    CHECK(contrast(8, renderer) > 0.98);
  }
}

}  // namespace
}  // namespace tessera::test
