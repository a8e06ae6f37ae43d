#include <algorithm>

#include "support/files.h"
#include "support/scenes.h"

namespace tessera::test {
namespace {

constexpr Rgba8 red_texel{255, 0, 0, 255}, green_texel{0, 255, 0, 255}, blue_texel{0, 0, 255, 255},
    white_texel{255, 255, 255, 255};

Image<Rgba8> quadrants() {
  Image<Rgba8> image({2, 2});
  std::ranges::copy(std::array{red_texel, green_texel, blue_texel, white_texel}, image.pixels().begin());
  return image;
}

Image<Rgba8> render_2x2(const Scene& scene) {
  return renderers()[0].render(scene, ahead(), plain_settings({2, 2})).color;
}

struct TexturedModel : Model {
  TexturedModel() { material()["pbrMetallicRoughness"]["baseColorTexture"] = texture(quadrants()); }
};

std::string base64(const std::string& bytes) {
  std::string text;
  for (std::size_t bit = 0; bit < 8 * bytes.size(); bit += 6) {
    const int pair =
        static_cast<std::uint8_t>(bytes[bit / 8]) << 8 | static_cast<std::uint8_t>(bytes.c_str()[bit / 8 + 1]);
    text += "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"[pair >> (10 - bit % 8) & 63];
  }
  return text + std::string((4 - text.size() % 4) % 4, '=');
}

TEST_CASE_FIXTURE(Model, "the transmission, IOR and volume extensions are read") {
  json["extensionsUsed"] =
      json["extensionsRequired"] = {"KHR_materials_transmission", "KHR_materials_ior", "KHR_materials_volume"};
  material() = Json::parse(
      R"({"extensions": {"KHR_materials_ior": {"ior": 1.25}, "KHR_materials_transmission": {"transmissionFactor": 0.75},
      "KHR_materials_volume": {"thicknessFactor": 2, "attenuationDistance": 3, "attenuationColor": [1, 0.5, 0]}}})");
  material()["extensions"]["KHR_materials_transmission"]["transmissionTexture"] = texture(quadrants());
  Scene scene = load();
  const Material glass = scene.get(scene.materials()[0]);
  CHECK(std::array{glass.ior, glass.transmission, glass.thickness, glass.attenuation_distance} ==
        std::array{1.25f, 0.75f, 2.0f, 3.0f});
  CHECK(glass.attenuation_color == Color{1, 0.5f, 0});
  CHECK(warnings.empty());

  // The map's red channel is 1 in the upper left quadrant, and 0 in the upper right one.
  scene.replace(scene.materials()[0], {.roughness = 0, .transmission = 1, .transmission_map = glass.transmission_map});
  const Frame frame = renderers()[0].render(scene, ahead(), traced_settings(Mode::ray, {2, 2}));
  CHECK((frame.color(0, 0).a < 20 && frame.color(1, 0).a == 255));
}

TEST_CASE_FIXTURE(TexturedModel, "every encoding of the same textured square gives the same image") {
  Json& attributes = primitive()["attributes"];
  SUBCASE("unchanged") {}
  SUBCASE("8-bit indices") { primitive()["indices"] = accessor<std::uint8_t>({0, 1, 2, 0, 2, 3}, 1); }
  SUBCASE("32-bit indices") { primitive()["indices"] = accessor<std::uint32_t>({0, 1, 2, 0, 2, 3}, 1); }
  SUBCASE("a strip") { primitive().update({{"mode", 5}, {"indices", accessor<std::uint8_t>({3, 0, 2, 1}, 1)}}); }
  SUBCASE("a fan with no indices") { primitive()["mode"] = 6, primitive().erase("indices"); }
  SUBCASE("normalized unsigned bytes") {
    attributes["TEXCOORD_0"] = accessor<std::uint8_t>({0, 255, 255, 255, 255, 0, 0, 0}, 2, true);
  }
  SUBCASE("normalized unsigned shorts") {
    attributes["TEXCOORD_0"] = accessor<std::uint16_t>({0, 65535, 65535, 65535, 65535, 0, 0, 0}, 2, true);
  }
  SUBCASE("normalized signed bytes") {
    attributes["POSITION"] = accessor<std::int8_t>({-128, -127, 0, 127, -128, 0, 127, 127, 0, -127, 127, 0}, 3, true);
  }
  SUBCASE("plain signed shorts") {
    attributes["POSITION"] = accessor<std::int16_t>({-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0}, 3);
  }
  SUBCASE("interleaved") {
    const int both = view(bytes_of<float>({-1, -1, 0, 0, 1, 1, -1, 0, 1, 1, 1, 1, 0, 1, 0, -1, 1, 0, 0, 0}));
    json["bufferViews"][both]["byteStride"] = 20;
    json["accessors"][0]["bufferView"] = both;
    json["accessors"][1].update({{"bufferView", both}, {"byteOffset", 12}});
  }
  SUBCASE("sparse over zeros") {
    json["accessors"][1].erase("bufferView");
    json["accessors"][1]["sparse"] = {
        {"count", 3}, {"indices", {{"bufferView", 2}, {"componentType", 5123}}}, {"values", {{"bufferView", 1}}}};
  }
  SUBCASE("a few of many vertices") {
    std::vector<float> positions(60, 9), uv(40, 0.5f);
    std::ranges::copy(std::array{-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0}, &positions[30]);
    std::ranges::copy(std::array{0, 1, 1, 1, 1, 0, 0, 0}, &uv[20]);
    attributes = {{"POSITION", accessor(positions, 3)}, {"TEXCOORD_0", accessor(uv, 2)}};
    primitive()["indices"] = accessor<std::uint8_t>({12, 13, 10, 10, 11, 12}, 1);
  }
  for (const int set : {1, 3}) {
    SUBCASE(("UV set " + std::to_string(set)).c_str()) {
      attributes = {
          {"POSITION", 0}, {"TEXCOORD_0", accessor(std::vector<float>(8), 2)}, {"TEXCOORD_" + std::to_string(set), 1}};
      material()["pbrMetallicRoughness"]["baseColorTexture"]["texCoord"] = set;
    }
  }
  SUBCASE("a mirrored node") {
    attributes["POSITION"] = accessor<float>({1, -1, 0, -1, -1, 0, -1, 1, 0, 1, 1, 0}, 3);
    primitive()["indices"] = accessor<std::uint8_t>({2, 1, 0, 3, 2, 0}, 1);
    json["nodes"][0]["scale"] = {-1, 1, 1};
  }
  SUBCASE("no default scene") { json.erase("scene"); }
  SUBCASE("no scenes") { json.erase("scene"), json.erase("scenes"); }
  SUBCASE("whole numbers written as decimals") { json["accessors"][0]["count"] = 4.0; }

  CHECK(render_2x2(load()) == quadrants());
  CHECK(warnings.empty());
}

TEST_CASE_FIXTURE(TexturedModel, "buffers and images come from data URIs and from files with any name") {
  const std::string png = folder.read("texture.png");
  json["buffers"][0]["uri"] = "data:application/octet-stream;base64," + base64(binary);
  json["images"][0] = {{"uri", "data:image/png;base64," + base64(png)}};
  std::string start;
  SUBCASE("embedded") {}
  SUBCASE("after a byte-order mark") { start = "\xef\xbb\xbf\r\n"; }
  SUBCASE("escaped") { folder.write("in/a b+\xc3\xa9.bin", binary), json["buffers"][0]["uri"] = "a%20b+%C3%A9.bin"; }
  SUBCASE("not escaped") { folder.write("in/100%25 a.png", png), json["images"][0]["uri"] = "100%25 a.png"; }
  SUBCASE("in another folder, misnamed") {
    folder.write("maps/a.jpg", png), json["images"][0]["uri"] = "..\\maps\\a.jpg";
  }
  CHECK(render_2x2(tessera::load(folder.write("in/model.gltf", start + json.dump()))) == quadrants());
}

TEST_CASE_FIXTURE(Model, "vertex colours are linear, with or without alpha") {
  SUBCASE("floats") { primitive()["attributes"]["COLOR_0"] = accessor(std::vector<float>(12, 0.6f), 3); }
  SUBCASE("bytes") { primitive()["attributes"]["COLOR_0"] = accessor(std::vector<std::uint8_t>(16, 153), 4, true); }
  material()["alphaMode"] = "MASK";
  CHECK(render_2x2(load()) == Image<Rgba8>({2, 2}, {203, 203, 203, 255}));
}

TEST_CASE_FIXTURE(TexturedModel, "a sampler's wrap modes and filters are applied") {
  primitive()["attributes"]["TEXCOORD_0"] = accessor<float>({1.1f, 2.1f, 2.1f, 2.1f, 2.1f, 1.1f, 1.1f, 1.1f}, 2);
  json["samplers"] = {{{"wrapS", 33648}, {"wrapT", 33071}, {"magFilter", 9728}, {"minFilter", 9984}}};
  json["textures"][0]["sampler"] = 0;
  CHECK(std::ranges::equal(render_2x2(load()).pixels(), std::array{white_texel, blue_texel, white_texel, blue_texel}));
}

TEST_CASE_FIXTURE(Model, "a material's factors and five maps are read, and the default material is glTF's") {
  material() = Json::parse(R"({
    "name": "paint", "doubleSided": true, "alphaMode": "MASK", "alphaCutoff": 0.25, "emissiveFactor": [0.5, 0, 1],
    "pbrMetallicRoughness": {"baseColorFactor": [1, 0.5, 0, 0.75], "metallicFactor": 0.125, "roughnessFactor": 1.0000001,
                             "baseColorTexture": {"index": 0}, "metallicRoughnessTexture": {"index": 1}},
    "normalTexture": {"index": 2, "scale": -2}, "occlusionTexture": {"index": 1, "texCoord": 1, "strength": 0.5},
    "emissiveTexture": {"index": 0}})");
  for (int i = 0; i < 3; ++i) texture(quadrants(), i == 0 ? ".jpg" : ".png");
  Scene scene = load();
  const Material m = scene.get(scene.materials()[0]);
  CHECK((m.name == "paint" && m.double_sided && !m.unlit && m.alpha_mode == AlphaMode::mask));
  CHECK((m.base_color == Color{1, 0.5f, 0} && m.emissive == Color{0.5f, 0, 1}));
  CHECK(std::array{m.alpha, m.alpha_cutoff, m.metallic, m.roughness, m.normal_scale, m.occlusion_strength} ==
        std::array{0.75f, 0.25f, 0.125f, 1.0f, -2.0f, 0.5f});
  CHECK(scene.counts().textures == 3);
  CHECK((m.base_color_map.texture && m.normal_map.texture && m.occlusion_map.texture && m.occlusion_map.uv_set == 1));
  CHECK((m.base_color_map.texture == m.emissive_map.texture &&
         m.metallic_roughness_map.texture == m.occlusion_map.texture));

  primitive().erase("material");
  scene = load();
  CHECK(scene.get(scene.materials()[0]).metallic == 1);
  CHECK(scene.get(scene.materials()[0]).roughness == 1);
}

TEST_CASE_FIXTURE(Model, "the node hierarchy transforms meshes, lights and cameras") {
  json.update(Json::parse(R"({
    "nodes": [{"children": [1], "translation": [1, 0, 0], "rotation": [0, 0.70710678, 0, 0.70710678], "scale": [2, 2, 2]},
              {"name": "child", "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 3, 1], "mesh": 0, "camera": 0,
               "children": [2], "extensions": {"KHR_lights_punctual": {"light": 0}}},
              {"camera": 1}],
    "cameras": [{"type": "perspective", "perspective": {"yfov": 1.5707963268, "znear": 0.5}},
                {"name": "plan", "type": "orthographic", "orthographic": {"xmag": 9, "ymag": 3, "znear": 0, "zfar": 8}}],
    "extensions": {"KHR_lights_punctual": {"lights": [
      {"type": "spot", "color": [1, 0, 0.5], "intensity": 7, "range": 4, "spot": {"innerConeAngle": 0.5235988, "outerConeAngle": 1.5708}}]}}})"));
  const Scene scene = load();

  // A quarter turn about +Y takes +Z to +X.
  const Instance instance = scene.get(scene.instances().at(0));
  CHECK(instance.name == "child");
  CHECK((instance.transform * Vec3(1, 1, 0)).isApprox(Vec3(7, 2, -2)));

  const Light light = scene.get(scene.lights().at(0));
  CHECK((light.position.isApprox(Vec3(7, 0, 0)) && light.direction.isApprox(-Vec3::UnitX())));
  CHECK(
      (light.type == LightType::spot && light.color == Color{1, 0, 0.5f} && light.intensity == 7 && light.range == 4));
  CHECK(light.inner_angle == doctest::Approx(30));
  CHECK(light.outer_angle == 90);

  const std::vector<NamedCamera> cameras = scene.cameras();
  REQUIRE(cameras.size() == 2);
  CHECK((cameras[0].camera.pose() * Vec3(0, 1, -1)).isApprox(Vec3(6, 1, 0)));
  CHECK(cameras[0].camera.intrinsics({2, 2}).fy == doctest::Approx(1));
  CHECK((cameras[0].camera.near_depth() == 0.5 && !cameras[0].camera.far_depth()));
  CHECK((cameras[1].name == "plan" && cameras[1].camera.intrinsics({18, 6}).fy == 1 &&
         cameras[1].camera.far_depth() == 8));
}

TEST_CASE_FIXTURE(Model, "a camera's aspectRatio or xmag is its minimum aspect") {
  json.update(Json::parse(R"({
    "asset": {"version": "2.1", "minVersion": "2.0"},
    "scenes": [{"nodes": [0, 1, 2, 3]}], "nodes": [{"camera": 0}, {"camera": 1}, {"camera": 2}, {"camera": 3}],
    "cameras": [{"type": "perspective", "perspective": {"yfov": 1, "znear": 1, "aspectRatio": 2}},
                {"type": "orthographic", "orthographic": {"xmag": -9, "ymag": 3, "znear": 0, "zfar": 8}},
                {"type": "perspective", "perspective": {"yfov": 1, "znear": 1, "aspectRatio": 0}},
                {"type": "perspective", "perspective": {"yfov": 1, "znear": 1}}]})"));
  std::vector<std::optional<double>> aspects;
  for (const NamedCamera& named : load().cameras()) aspects.push_back(named.camera.min_aspect());
  CHECK(aspects == std::vector<std::optional<double>>{2, 3, std::nullopt, std::nullopt});
}

TEST_CASE_FIXTURE(Model, "a very deep node hierarchy loads without overflowing the stack") {
  constexpr int depth = 50000;
  json["nodes"][depth] = json["nodes"][0];
  for (int i = 0; i < depth; ++i) json["nodes"][i] = {{"children", Json::array({i + 1})}};
  CHECK(load().counts().instances == 1);
}

TEST_CASE_FIXTURE(TexturedModel, "a missing or unsupported part gives one warning, and the rest is drawn") {
  std::string word;
  SUBCASE("a missing image") { json["images"][0] = {{"uri", word = "gone.png"}}; }
  SUBCASE("an absolute path") { json["images"][0] = {{"uri", "/home/me/elsewhere.png"}}, word = "relative"; }
  SUBCASE("a texture with no image") { json["textures"][0].erase("source"), word = "textures[0]"; }
  SUBCASE("no texture coordinates") { primitive()["attributes"].erase(word = "TEXCOORD_0"); }
  SUBCASE("an extension") { json["extensionsUsed"] = {word = "ACME_sparkle"}; }
  SUBCASE("no positions") {
    json["meshes"][0]["primitives"].push_back({{"attributes", Json::object()}});
    word = "positions";
  }
  CHECK(render_2x2(load())(1, 1).a == 255);
  REQUIRE(warnings.size() == 1);
  CHECK(contains(warnings[0], word));
  CHECK(contains(warnings[0], "model.glb"));
}

}  // namespace
}  // namespace tessera::test
