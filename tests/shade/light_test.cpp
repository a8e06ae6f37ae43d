#include <cmath>
#include <numbers>

#include "support/oracle.h"

namespace tessera::test {
namespace {

constexpr Size wall_size{40, 40};

// The maximum relative error over an image of the wall.
double worst_error(const Frame& frame, const Camera& camera, const Material& material, const std::vector<Light>& lights,
                   const Vec3& normal) {
  double worst = 0, brightest = 0;
  for (int y = 0; y < wall_size.height; ++y) {
    for (int x = 0; x < wall_size.width; ++x) {
      const OracleRay ray = ray_through(camera, wall_size, x + 0.5, y + 0.5);
      Vec3 expected(material.emissive.r, material.emissive.g, material.emissive.b);
      for (const Light& light : lights)
        expected += radiance_from(light, material, ray.origin + ray.direction, normal, -ray.direction.normalized());
      worst = std::max(worst, (rgb(frame.linear(x, y)) - expected).norm() / (expected.norm() + 0.01));
      brightest = std::max(brightest, expected.norm());
    }
  }
  CHECK(brightest > 0.01);
  return worst;
}

TEST_CASE("a diffuse plane under a known light has its analytic radiance in every mode") {
  Scene scene;
  add_wall(scene, {.base_color = {0.2f, 0.5f, 1}, .specular = 0});
  scene.add(Light{.intensity = std::numbers::pi_v<float>, .direction = {0, -3, -4}});
  scene.add(Light{.type = LightType::point, .intensity = 4 * std::numbers::pi_v<float>, .position = {0, 0, 3}});
  for (const Mode mode : all_modes) {
    FOR_EACH_WIDTH CHECK(mean_of(renderer.render(scene, ahead(0.1), traced_settings(mode, {4, 4})).linear)
                             .isApprox(Vec3(0.2, 0.5, 1) * (0.8 + 0.25), 2e-3));
  }
}

TEST_CASE("lit planes match the reference BRDF under directional, point and spot lights") {
  Random random(1);
  const auto unit = [&](double low = 0) { return static_cast<float>(random.between(low, 1)); };
  for (int i = 0; i < 18; ++i) {
    CAPTURE(i);
    const Material material{.base_color = {unit(), unit(), unit()},
                            .metallic = unit(),
                            .roughness = unit(0.2),
                            .emissive = {0, i % 4 == 0 ? 0.5f : 0, 0}};
    const Light light{.type = static_cast<LightType>(i % 3),
                      .color = {unit(), unit(), 1},
                      .intensity = 5,
                      .position = random.in_cube(0.5),
                      .direction = random.in_cube(0.5) - Vec3::UnitZ(),
                      .range = i < 9 ? 1.8f : INFINITY,
                      .inner_angle = 10,
                      .outer_angle = 35};
    const Camera camera = i % 2 == 0 ? ahead() : Camera::orthographic(Transform::Identity(), 2);
    Scene scene;
    add_wall(scene, material);
    scene.add(light);
    FOR_EACH_WIDTH CHECK(worst_error(renderer.render(scene, camera, plain_settings(wall_size)), camera, material,
                                     {light}, Vec3::UnitZ()) < 6e-3);
  }
}

TEST_CASE("tiled culling of punctual lights loses none of their light") {
  Random random(2);
  Scene scene;
  add_wall(scene, {});
  std::vector<Light> lights;
  for (int i = 0; i < 37; ++i) {
    lights.push_back({.type = i % 2 == 0 ? LightType::point : LightType::spot,
                      .position = random.in_cube(1.2).cwiseProduct(Vec3(1, 1, 0.1)) - 0.8 * Vec3::UnitZ(),
                      .direction = random.in_cube(1),
                      .range = static_cast<float>(random.between(0.2, i % 2 == 0 ? 0.7 : 3)),
                      .outer_angle = static_cast<float>(random.between(10, 90))});
    scene.add(lights.back());
  }
  FOR_EACH_WIDTH CHECK(worst_error(renderer.render(scene, ahead(), plain_settings(wall_size)), ahead(), {}, lights,
                                   Vec3::UnitZ()) < 6e-3);
}

TEST_CASE("the shading normal follows the mesh, its transform, its side and its normal map") {
  const Light light{.intensity = 3, .direction = {-0.5, -0.3, -1}};
  const std::vector<float> tangents{1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1},
      mirrored_uv{1, 1, 0, 1, 0, 0, 1, 0};
  const std::vector<float> leaning{1, 0, 1, 1, 0, 1, 1, 0, 1, 1, 0, 1}, broken{0, 0, 0, NAN, 0, 0, 0, 0, 0, 0, 0, 0};
  const Vec3 tilt = Vec3(200, 80, 230) * 2 / 255 - Vec3::Ones();
  Scene scene;
  scene.add(light);
  const Map map{scene.add(Texture{Image<Rgba8>({2, 2}, {200, 80, 230, 255})})};
  Material material;
  Mesh mesh = unit_square();
  Vec3 scale = Vec3::Ones(), expected = Vec3::UnitZ();

  SUBCASE("no normals") { mesh.normals = {}; }
  SUBCASE("no normals, mirrored") { mesh.normals = {}, scale = {-1, 1, 1}; }
  SUBCASE("zero and NaN normals") { mesh.normals = broken; }
  SUBCASE("stretched") { mesh.normals = leaning, scale = {2, 1, 1}, expected = {0.5, 0, 1}; }
  SUBCASE("flattened") { scale = {1, 1, 0}; }
  SUBCASE("from behind") { material.double_sided = true, scale = {-1, 1, -1}; }
  SUBCASE("given tangents") { material.normal_map = map, mesh.tangents = tangents, expected = tilt; }
  SUBCASE("derived tangents") { material.normal_map = map, expected = tilt; }
  SUBCASE("scaled map") {
    material.normal_map = map, material.normal_scale = 0.5f, expected = tilt.cwiseProduct(Vec3(1, 1, 2));
  }
  SUBCASE("given tangents, mirrored") {
    material.normal_map = map, mesh.tangents = tangents, scale = {-1, 1, 1}, expected = tilt.cwiseProduct(scale);
  }
  SUBCASE("derived tangents, mirrored") {
    material.normal_map = map, scale = {1, -1, 1}, expected = tilt.cwiseProduct(scale);
  }
  SUBCASE("derived from mirrored UVs in the second set") {
    material.normal_map = {map.texture, 1}, mesh.uv1 = mirrored_uv, expected = tilt.cwiseProduct(Vec3(-1, 1, 1));
  }

  scene.set_transform(add_wall(scene, material, mesh), moved({0, 0, -1}) * Eigen::Scaling(scale));
  FOR_EACH_WIDTH CHECK(worst_error(renderer.render(scene, ahead(), plain_settings(wall_size)), ahead(), material,
                                   {light}, expected.normalized()) < 6e-3);
}

TEST_CASE("each map multiplies its factor, whether or not the maps share a size") {
  const Light light{.intensity = 3, .direction = {-0.5, -0.3, -1}};
  const auto linear = [](int byte) { return static_cast<float>(decode_srgb(byte)); };
  for (const int step : {0, 1}) {
    Scene scene;
    int side = 2;
    const auto map = [&](Rgba8 texel) { return Map{scene.add(Texture{Image<Rgba8>({side += step, 2}, texel)})}; };
    add_wall(scene, {.base_color = {1, 0.5f, 1},
                     .metallic = 0.5f,
                     .roughness = 0.8f,
                     .emissive = {0.1f, 0.2f, 0},
                     .base_color_map = map({200, 100, 50, 7}),
                     .metallic_roughness_map = map({9, 153, 204, 9}),
                     .normal_map = map({255, 255, 255, 0}),
                     .occlusion_map = map({0, 9, 9, 9}),
                     .emissive_map = map({90, 160, 255, 0})});
    scene.add(light);
    const Material product{.base_color = {linear(200), linear(100) / 2, linear(50)},
                           .metallic = 0.4f,
                           .roughness = 0.48f,
                           .emissive = {0.1f * linear(90), 0.2f * linear(160), 0}};
    FOR_EACH_WIDTH CHECK(worst_error(renderer.render(scene, ahead(), plain_settings(wall_size)), ahead(), product,
                                     {light}, Vec3::Ones().normalized()) < 6e-3);
  }
}

TEST_CASE("the studio environment is the default only without lights, and an occlusion map darkens its light") {
  const auto brightness = [](const Scene& scene, std::optional<Environment> environment) {
    Settings settings = plain_settings({1, 1});
    settings.environment = std::move(environment);
    return renderers()[0].render(scene, ahead(), settings).linear(0, 0).g;
  };
  Scene scene;
  add_wall(scene, {});
  const float studio = brightness(scene, Environment::studio());
  CHECK(studio > 0.5f);
  CHECK(brightness(scene, std::nullopt) == studio);
  CHECK(brightness(scene, Environment::none()) == 0);
  scene.add(Light{.intensity = 0});
  CHECK(brightness(scene, std::nullopt) == 0);
  CHECK(brightness(scene, Environment::studio()) == studio);

  const Map black{scene.add(Texture{Image<Rgba8>({1, 1}, {0, 255, 255, 255})})};
  const auto occluded = [&](float strength) {
    scene.replace(scene.materials()[0], {.occlusion_strength = strength, .occlusion_map = black});
    return brightness(scene, Environment::studio());
  };
  CHECK(occluded(1) < 0.8f * studio);
  CHECK(occluded(0.5f) == doctest::Approx((occluded(1) + studio) / 2));
}

}  // namespace
}  // namespace tessera::test
