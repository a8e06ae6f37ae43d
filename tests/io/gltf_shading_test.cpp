// The glTF features that decide how a surface is shaded.
#include <cmath>
#include <numbers>

#include "support/files.h"
#include "support/inline_models.h"

namespace tessera::test {
namespace {

// Returns the radiance under pi lux that arrives from `to_light`.
Image<RgbaFloat> radiance_under(Scene scene, const Vec3& to_light, Size size = {1, 1}) {
  scene.add(Light{.intensity = std::numbers::pi_v<float>, .direction = -to_light});
  return renderers()[0].render(scene, Camera::orthographic(moved({0, 0, 5}), 2), plain_settings(size)).linear;
}

struct Glossy : Model {
  Json& extension() { return material()["extensions"]["KHR_materials_pbrSpecularGlossiness"]; }
  Glossy() { material() = Json::object(); }
};

TEST_CASE_FIXTURE(Glossy, "specular-glossiness follows the equations of its extension") {
  const Vec3 diffuse(0.8, 0.4, 0.2), specular(0.1, 0.5, 0.3);
  const Vec3 to_light = Vec3(1, 0, 1).normalized();
  for (const double glossiness : {0.0, 0.5, 1.0}) {
    CAPTURE(glossiness);
    const auto radiance = [&](const Vec3& color, const Vec3& direction) {
      extension() = {{"diffuseFactor", {color.x(), color.y(), color.z(), 1}},
                     {"specularFactor", {specular.x(), specular.y(), specular.z()}},
                     {"glossinessFactor", glossiness}};
      return mean_of(radiance_under(load(), direction));
    };
    const Vec3 diffused = radiance(diffuse, to_light) - radiance(Vec3::Zero(), to_light);
    CHECK(diffused.isApprox(diffuse * (1 - specular.maxCoeff()) * to_light.z(), 0.01));
  }

  // Head on, pi times GGX's BRDF is f0 / (4 alpha^2).
  extension().update({{"diffuseFactor", {0, 0, 0, 1}}, {"glossinessFactor", 0.75}});
  CHECK(mean_of(radiance_under(load(), Vec3::UnitZ())).isApprox(specular / (4 * std::pow(0.25, 4)), 0.02));
  extension()["specularFactor"] = {0, 0, 0};
  CHECK(mean_of(radiance_under(load(), Vec3::UnitZ())).norm() < 1e-3);
}

TEST_CASE_FIXTURE(Glossy, "the specular-glossiness maps multiply their factors, each with its own coordinates") {
  const double half = decode_srgb(188);
  extension() = {{"diffuseFactor", {0, 0, 1, 1}}, {"specularFactor", {0.5 * half, 0.5, 0}}, {"glossinessFactor", 0.4}};
  const Vec3 expected = mean_of(radiance_under(load(), {0.3, 0, 1}));

  extension() = {{"diffuseTexture", texture(four_colors())},
                 {"specularGlossinessTexture", texture(Image<Rgba8>({4, 4}, {188, 255, 0, 204}))},
                 {"specularFactor", {0.5, 0.5, 0.5}},
                 {"glossinessFactor", 0.5}};
  extension()["diffuseTexture"]["extensions"]["KHR_texture_transform"] = {{"scale", {0, 0}}, {"offset", {0.25, 0.75}}};
  CHECK(mean_of(radiance_under(load(), {0.3, 0, 1})).isApprox(expected, 0.02));
}

TEST_CASE_FIXTURE(Model, "an IOR of 0 acts as an infinite one") {
  material() = Json::parse(R"({"pbrMetallicRoughness": {"metallicFactor": 0, "roughnessFactor": 0}, "extensions": {
      "KHR_materials_specular": {"specularFactor": 0.25}, "KHR_materials_transmission": {"transmissionFactor": 1},
      "KHR_materials_volume": {"thicknessFactor": 1}}})");
  for (const Mode mode : all_modes) {
    const auto picture = [&](double ior) {
      material()["extensions"]["KHR_materials_ior"]["ior"] = ior;
      Scene scene = load();
      const TextureId colors = scene.add(Texture{four_colors()});
      add_square(scene, {.base_color_map = {colors}, .unlit = true}, placed({0.5, 0, -2}, {3, 3, 3}));
      return renderers()[0].render(scene, ahead(), traced_settings(mode, {16, 16})).linear;
    };
    const Image<RgbaFloat> zero = picture(0), large = picture(1e6);
    CHECK(count_pixels({16, 16}, [&](int x, int y) { return !((rgb(zero(x, y)) - rgb(large(x, y))).norm() < 0.01); }) ==
          0);
  }
}

TEST_CASE_FIXTURE(Model, "generated tangents follow the normal map's coordinates through morphing and skinning") {
  material() = {{"pbrMetallicRoughness", {{"metallicFactor", 0}}}, {"extensions", Json::object()}};
  material()["extensions"]["KHR_materials_specular"]["specularFactor"] = 0;
  Json& map = material()["normalTexture"] = texture(Image<Rgba8>({1, 1}, {204, 128, 230, 255}));
  Json& attributes = primitive()["attributes"];
  attributes["NORMAL"] = accessor<float>({0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1}, 3);
  Vec3 tangent = Vec3::UnitX();
  SUBCASE("unchanged") {}
  SUBCASE("another set") {
    attributes["TEXCOORD_2"] = accessor<float>({1, 1, 0, 1, 0, 0, 1, 0}, 2);
    map["texCoord"] = 2;
    tangent = -Vec3::UnitX();
  }
  SUBCASE("a transform") {
    map["extensions"]["KHR_texture_transform"]["rotation"] = std::numbers::pi / 2;
    tangent = -Vec3::UnitY();
  }
  SUBCASE("a morph target that makes a quarter turn") {
    primitive()["targets"] = {{{"POSITION", accessor<float>({2, 0, 0, 0, 2, 0, -2, 0, 0, 0, -2, 0}, 3)}}};
    json["meshes"][0]["weights"] = {1};
    tangent = Vec3::UnitY();
  }
  SUBCASE("a joint that mirrors") {
    attributes["JOINTS_0"] = accessor(std::vector<std::uint8_t>(16), 4);
    attributes["WEIGHTS_0"] = accessor(std::vector<float>(16, 0.25f), 4);
    json["nodes"][0]["skin"] = 0;
    json["nodes"].push_back({{"scale", {-1, 1, 1}}});
    json["skins"] = {{{"joints", {1}}}};
    tangent = -Vec3::UnitX();
  }
  // The map tilts the normal to 0.6 times the tangent, plus 0.8 times the normal.
  CHECK(mean_of(radiance_under(load(), 0.6 * tangent + 0.8 * Vec3::UnitZ())).x() == doctest::Approx(1).epsilon(0.01));
}

TEST_CASE_FIXTURE(Model, "the UV output is TEXCOORD_0, whichever sets the material uses") {
  Json& attributes = primitive()["attributes"];
  attributes["TEXCOORD_1"] = accessor(std::vector<float>(8, 0.25f), 2);
  attributes["TEXCOORD_2"] = accessor(std::vector<float>(8, 0.75f), 2);
  Json map = texture(four_colors());
  map["texCoord"] = 2;
  material()["pbrMetallicRoughness"]["baseColorTexture"] = map;
  SUBCASE("one other set") {}
  SUBCASE("two other sets") { map["texCoord"] = 1, material()["occlusionTexture"] = map; }
  Settings settings = plain_settings({2, 2});
  settings.outputs.uv = true;
  const Frame frame = renderers()[0].render(load(), ahead(), settings);
  CHECK(frame.color == Image<Rgba8>({2, 2}, four_colors()(1, 1)));
  CHECK(frame.uv(1, 0)[0] == doctest::Approx(0.75));
  CHECK(frame.uv(1, 0)[1] == doctest::Approx(0.25));
}

TEST_CASE_FIXTURE(Model, "morph targets move colours and texture coordinates") {
  json["meshes"][0]["weights"] = {0.5};
  SUBCASE("colours, which are clamped, and whose alpha stays") {
    material().update({{"alphaMode", "BLEND"}});
    primitive()["attributes"]["COLOR_0"] =
        accessor<float>({1, 0, 0, 0.5f, 1, 0, 0, 0.5f, 1, 0, 0, 0.5f, 1, 0, 0, 0.5f}, 4);
    primitive()["targets"] = {{{"COLOR_0", accessor<float>({-4, 1, 4, -4, 1, 4, -4, 1, 4, -4, 1, 4}, 3)}}};
    const RgbaFloat color = radiance_under(load(), Vec3::UnitZ())(0, 0);
    CHECK(color.a == doctest::Approx(0.5));
    CHECK(rgb(color).isApprox(Vec3(0, 0.5, 1), 1e-3));
  }
  SUBCASE("texture coordinates") {
    material()["pbrMetallicRoughness"]["baseColorTexture"] = texture(four_colors());
    primitive()["targets"] = {{{"TEXCOORD_0", accessor<float>({1, 0, 1, 0, 1, 0, 1, 0}, 2)}}};
    CHECK(from_above(load())(0, 0) == four_colors()(1, 0));
  }
}

TEST_CASE_FIXTURE(Model, "glTF points whose normals are all zero are unlit, as with no normals") {
  material() = {{"pbrMetallicRoughness", {{"baseColorFactor", {1, 0, 0, 1}}}}};
  primitive() = {{"mode", 0}, {"material", 0}};
  primitive()["attributes"] = {{"POSITION", accessor<float>({0, 0, 0}, 3)}, {"NORMAL", accessor<float>({0, 0, 0}, 3)}};
  CHECK(mean_of(radiance_under(load(), -Vec3::UnitZ())).isApprox(Vec3::UnitX()));
}

}  // namespace
}  // namespace tessera::test
