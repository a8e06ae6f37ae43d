#include <cmath>
#include <numbers>

#include "support/oracle.h"

namespace tessera::test {
namespace {

// The mean radiance of a plane that is seen at `angle` radians from its normal.
Vec3 seen_at(double angle, const Material& material, Scene scene, const Settings& settings, Renderer& renderer) {
  add_square(scene, material, placed(Vec3::Zero(), Vec3::Constant(10)));
  const Camera camera =
      Camera::orthographic(look_at(Vec3(0, std::sin(angle), std::cos(angle)) * 20, Vec3::Zero()), 0.1);
  return mean_of(renderer.render(scene, camera, settings).linear);
}

Settings furnace(Mode mode) {
  Settings settings = plain_settings({8, 8});
  settings.mode = mode;
  settings.environment = white_environment();
  settings.background = Background::environment();
  settings.environment_rays = 16;
  return settings;
}

double distance_from_white(const Vec3& color) { return (color - Vec3::Ones()).cwiseAbs().maxCoeff(); }

// Only path tracing integrates the BSDF in the next two tests. In the other modes the albedo table gives both the
// multiple-scattering gain and the reflected light, so an error in the table cancels and only the weights of the lobes
// are checked. The three tests after them check the table.
TEST_CASE("a white furnace stays white for every roughness, metal or not, in every mode") {
  for (int i = 0; i < 18; ++i) {
    const int tenths = i / 3 * 2;
    const Material material{.metallic = 0.5f * static_cast<float>(i % 3),
                            .roughness = 0.1f * static_cast<float>(tenths)};
    for (const Mode mode : all_modes) {
      for (const double angle : {0.0, 1.3}) {
        INFO(i, " in mode ", static_cast<int>(mode), " at ", angle);
        FOR_EACH_WIDTH CHECK(distance_from_white(seen_at(angle, material, {}, furnace(mode), renderer)) <
                             (mode == Mode::path ? 0.02 : 0.003));
      }
    }
  }
}

TEST_CASE("clear coat, sheen, specular, transmission and anisotropy conserve energy in a white furnace") {
  const std::array materials{Material{.clearcoat = 1},
                             Material{.metallic = 1, .clearcoat = 0.7f, .clearcoat_roughness = 0.6f},
                             Material{.sheen_color = {1, 1, 1}, .sheen_roughness = 0.5f},
                             Material{.ior = 2.4f, .specular = 0.6f},
                             Material{.roughness = 0.3f, .transmission = 1},
                             Material{.diffuse_transmission = 0.6f},
                             Material{.metallic = 1, .roughness = 0.3f, .anisotropy = 0.5f}};
  for (const Material& material : materials) {
    for (const Mode mode : all_modes) {
      INFO((&material - materials.data()), " in mode ", static_cast<int>(mode));
      FOR_EACH_WIDTH CHECK(distance_from_white(seen_at(0.8, material, {}, furnace(mode), renderer)) < 0.025);
    }
  }
}

// Directional lights evaluate the BRDF itself, so the renderer integrates it without help from the albedo table.
TEST_CASE("the BRDF conserves energy in a white furnace of directional lights") {
  constexpr int count = 4000;
  Scene dome;
  for (const Vec3& to_light : hemisphere_directions(count))
    dome.add(Light{.intensity = 2 * std::numbers::pi_v<float> / count, .direction = -to_light});
  const std::array materials{
      Material{},
      Material{.metallic = 1, .roughness = 0.4f},
      Material{.metallic = 1, .roughness = 0.7f},
      Material{.metallic = 1, .roughness = 1},
      Material{.metallic = 0.5f, .roughness = 0.7f},
      Material{.sheen_color = {1, 1, 1}, .sheen_roughness = 1},
      Material{.clearcoat = 1, .clearcoat_roughness = 0.5f, .sheen_color = {1, 1, 1}, .sheen_roughness = 0.6f}};
  for (const Material& material : materials) {
    for (const Mode mode : fast_modes) {
      for (const double angle : {0.0, 0.9, 1.3}) {
        INFO((&material - materials.data()), " in mode ", static_cast<int>(mode), " at ", angle);
        FOR_EACH_WIDTH CHECK(
            distance_from_white(seen_at(angle, material, dome, traced_settings(mode, {1, 1}), renderer)) < 0.01);
      }
    }
  }
}

// The three channels have an f0 of 0, 0.5 and 1, which separates the two terms of the split-sum approximation.
TEST_CASE("under a uniform environment, a metal reflects the integral of GGX times the multiple-scattering gain") {
  const Eigen::Array3d f0(0, 0.5, 1);
  for (const float roughness : {0.0f, 0.2f, 0.4f, 0.6f, 0.8f, 1.0f}) {
    const Material metal{.base_color = {0, 0.5f, 1}, .metallic = 1, .roughness = roughness};
    for (const double angle : {0.0, 0.9, 1.3}) {
      const Eigen::Array2d albedo = ggx_directional_albedo(std::cos(angle), roughness);
      const Vec3 expected = (f0 * albedo[0] + albedo[1]) * (1 + f0 * (1 / albedo.sum() - 1));
      for (const Mode mode : fast_modes) {
        INFO("roughness ", roughness, " in mode ", static_cast<int>(mode), " at ", angle);
        FOR_EACH_WIDTH CHECK((seen_at(angle, metal, {}, furnace(mode), renderer) - expected).norm() < 0.003);
      }
    }
  }
}

TEST_CASE("under a uniform environment, sheen over black reflects the integral of its BRDF") {
  for (const float roughness : {0.4f, 0.7f, 1.0f}) {
    const Material velvet{
        .base_color = {0, 0, 0}, .specular = 0, .sheen_color = {1, 1, 1}, .sheen_roughness = roughness};
    for (const double angle : {0.0, 0.9, 1.3}) {
      const Vec3 to_eye(0, std::sin(angle), std::cos(angle));
      const double expected =
          integrate_hemisphere([&](const Vec3& to_light) { return sheen_reflectance(roughness, to_eye, to_light); });
      for (const Mode mode : fast_modes) {
        INFO("roughness ", roughness, " in mode ", static_cast<int>(mode), " at ", angle);
        FOR_EACH_WIDTH CHECK(std::abs(seen_at(angle, velvet, {}, furnace(mode), renderer).x() - expected) < 0.003);
      }
    }
  }
}

}  // namespace
}  // namespace tessera::test
