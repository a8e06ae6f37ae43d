#include <draco/compression/encode.h>
#include <draco/mesh/triangle_soup_mesh_builder.h>
#include <meshoptimizer.h>
#include <webp/encode.h>

#include <numbers>

#include "support/files.h"
#include "support/inline_models.h"

namespace tessera::test {
namespace {

struct Extended : Model {
  Extended() { map() = texture(four_colors()); }

  Json& map() { return material()["pbrMetallicRoughness"]["baseColorTexture"]; }
  void require(const std::string& name) { json["extensionsUsed"] = json["extensionsRequired"] = {name}; }
  Scene load_with(const LoadOptions& options) { return tessera::load(folder.write("model.glb", glb()), options); }
};

TEST_CASE_FIXTURE(Extended, "compressed meshes and other image formats give the same image") {
  const std::vector<float> positions(unit_square().positions.begin(), unit_square().positions.end());
  SUBCASE("meshopt") {
    require("EXT_meshopt_compression");
    const auto compress = [&](int target, const std::string& mode, int stride, int count,
                              const std::function<std::size_t(unsigned char*, std::size_t)>& encode) {
      std::vector<unsigned char> bytes(4096);
      bytes.resize(encode(bytes.data(), bytes.size()));
      const int packed = view(bytes_of(bytes));
      Json extension = json["bufferViews"][packed];
      extension.update({{"mode", mode}, {"byteStride", stride}, {"count", count}});
      json["bufferViews"][json["accessors"][target]["bufferView"].get<int>()] = {
          {"buffer", 1}, {"byteLength", stride * count}, {"extensions", {{"EXT_meshopt_compression", extension}}}};
    };
    compress(0, "ATTRIBUTES", 12, 4, [&](unsigned char* to, std::size_t room) {
      return meshopt_encodeVertexBuffer(to, room, positions.data(), 4, 12);
    });
    compress(2, "TRIANGLES", 2, 6, [&](unsigned char* to, std::size_t room) {
      return meshopt_encodeIndexBuffer(to, room, unit_square().indices.data(), 6);
    });
    json["accessors"][2]["componentType"] = 5123;
  }
  SUBCASE("Draco") {
    require("KHR_draco_mesh_compression");
    draco::TriangleSoupMeshBuilder builder;
    builder.Start(2);
    const int position = builder.AddAttribute(draco::GeometryAttribute::POSITION, 3, draco::DT_FLOAT32);
    const int uv = builder.AddAttribute(draco::GeometryAttribute::TEX_COORD, 2, draco::DT_FLOAT32);
    for (std::size_t face = 0; face < 2; ++face) {
      const float* uvs = unit_square().uv0.data();
      builder.SetAttributeValuesForFace(position, draco::FaceIndex(face), positions.data(), &positions[3 * face + 3],
                                        &positions[3 * face + 6]);
      builder.SetAttributeValuesForFace(uv, draco::FaceIndex(face), uvs, uvs + 2 * face + 2, uvs + 2 * face + 4);
    }
    draco::EncoderBuffer buffer;
    REQUIRE(draco::Encoder().EncodeMeshToBuffer(*builder.Finalize(), &buffer).ok());
    const int packed = view({buffer.data(), buffer.size()});
    primitive()["extensions"]["KHR_draco_mesh_compression"] = {
        {"bufferView", packed}, {"attributes", {{"POSITION", position}, {"TEXCOORD_0", uv}}}};
    for (Json& accessor : json["accessors"]) accessor.erase("bufferView");
  }
  SUBCASE("WebP") {
    require("EXT_texture_webp");
    std::uint8_t* bytes = nullptr;
    const std::size_t size = WebPEncodeLosslessRGBA(&four_colors()(0, 0).r, 2, 2, 8, &bytes);
    json["images"][0] = {{"bufferView", view({bytes, bytes + size})}};
    WebPFree(bytes);
    json["textures"][0] = {{"extensions", {{"EXT_texture_webp", {{"source", 0}}}}}};
  }
  SUBCASE("TGA") {
    const std::vector<std::uint8_t> tga{0, 0,  2, 0,   0, 0, 0,   0,   0,   0, 0, 0,   2, 0,   2,
                                        0, 24, 0, 255, 0, 0, 255, 255, 255, 0, 0, 255, 0, 255, 0};
    json["images"][0] = {{"bufferView", view(bytes_of(tga))}};
  }
  SUBCASE("the fallback of a KTX2 image, which is preferred") {
    json["extensionsUsed"] = {"KHR_texture_basisu"};
    json["textures"][0]["extensions"]["KHR_texture_basisu"]["source"] = 7;
  }
  CHECK(from_above(load()) == four_colors());
  CHECK(warnings.empty());
}

TEST_CASE_FIXTURE(Extended, "KHR_texture_transform scales, then rotates, then translates") {
  // u' = v and v' = 1 - u, which is a quarter turn counter-clockwise in the image.
  map()["extensions"]["KHR_texture_transform"] = {{"rotation", std::numbers::pi / 2}, {"offset", {0, 1}}};
  CHECK(from_above(load())(0, 0) == four_colors()(0, 1));
  map()["extensions"]["KHR_texture_transform"]["scale"] = {-1, 1};
  CHECK(from_above(load())(0, 0) == four_colors()(0, 0));
  CHECK(from_above(load())(0, 1) == four_colors()(1, 0));
}

TEST_CASE_FIXTURE(Extended, "EXT_mesh_gpu_instancing adds an instance for each element, in node space") {
  json["nodes"][0] = {{"mesh", 0}, {"scale", {2, 2, 2}}};
  json["nodes"][0]["extensions"]["EXT_mesh_gpu_instancing"]["attributes"] = {
      {"TRANSLATION", accessor<float>({0, 0, 0, 5, 0, 0}, 3)}, {"SCALE", accessor<float>({1, 1, 1, 3, 3, 3}, 3)}};
  const Scene scene = load();
  CHECK((scene.counts().instances == 2 && scene.counts().meshes == 1 && scene.bounds().max().x() == 16));
}

TEST_CASE_FIXTURE(Extended, "a scene and a material variant are chosen by name or index") {
  json["scenes"].push_back({{"name", "bare"}});
  json["extensions"]["KHR_materials_variants"]["variants"] = {{{"name", "plain"}}, {{"name", "red"}}};
  json["materials"].push_back(Json::parse(R"({"pbrMetallicRoughness": {"baseColorFactor": [1, 0, 0, 1]}})"));
  primitive()["extensions"]["KHR_materials_variants"]["mappings"] = {{{"material", 1}, {"variants", {1}}}};
  CHECK(from_above(load_with({.variant = "red"}))(1, 1) == Rgba8{255, 0, 0, 255});
  CHECK(from_above(load_with({.scene = "0", .variant = "0"})) == four_colors());
  CHECK(load_with({.scene = "bare"}).counts().instances == 0);
  CHECK(contains(message_of([&] { load_with({.variant = "blue"}); }), "'plain', 'red'"));
}

TEST_CASE_FIXTURE(Extended, "KHR_node_visibility hides the meshes and lights of a node and its children, not cameras") {
  require("KHR_node_visibility");
  json.update(Json::parse(R"({
    "scenes": [{"nodes": [0, 2]}],
    "nodes": [{"children": [1], "mesh": 0, "extensions": {"KHR_node_visibility": {"visible": false}}},
              {"mesh": 0, "camera": 0,
               "extensions": {"KHR_node_visibility": {"visible": true}, "KHR_lights_punctual": {"light": 0}}},
              {"mesh": 0, "extensions": {"KHR_node_visibility": {}, "KHR_lights_punctual": {"light": 0}}}],
    "cameras": [{"type": "perspective", "perspective": {"yfov": 1, "znear": 1}}],
    "extensions": {"KHR_lights_punctual": {"lights": [{"type": "point"}]}}})"));
  const Scene scene = load();
  std::vector<bool> visible;
  for (const InstanceId id : scene.instances()) visible.push_back(scene.get(id).visible);
  CHECK(visible == std::vector{false, false, true});
  CHECK((scene.lights().size() == 1 && scene.cameras().size() == 1 && warnings.empty()));
}

TEST_CASE("a material whose emissive map is missing emits nothing, and an unnamed node gets a name") {
  Model model;
  model.json["textures"] = Json::array({Json::object()});
  model.material() = Json::parse(R"({"emissiveFactor": [1, 1, 1], "emissiveTexture": {"index": 0}})");
  const Scene scene = model.load();
  const Instance instance = scene.get(scene.instances()[0]);
  CHECK((scene.get(instance.material).emissive == Color{} && instance.name == "node 0"));
}

TEST_CASE("the KHR_materials extensions and the BLEND alpha mode are read into the material") {
  Model model;
  model.material() = Json::parse(R"({"alphaMode": "BLEND", "emissiveFactor": [1, 0.5, 0], "extensions": {
    "KHR_materials_emissive_strength": {"emissiveStrength": 8},
    "KHR_materials_clearcoat": {"clearcoatFactor": 0.5, "clearcoatRoughnessFactor": 0.25},
    "KHR_materials_sheen": {"sheenColorFactor": [1, 0, 0.5], "sheenRoughnessFactor": 0.75},
    "KHR_materials_specular": {"specularFactor": 0.125, "specularColorFactor": [2, 1, 0]},
    "KHR_materials_anisotropy": {"anisotropyStrength": 0.375, "anisotropyRotation": 1.5707963},
    "KHR_materials_dispersion": {"dispersion": 0.625},
    "KHR_materials_diffuse_transmission": {"diffuseTransmissionFactor": 0.25, "diffuseTransmissionColorFactor": [0, 1, 0.5]},
    "KHR_materials_iridescence": {"iridescenceFactor": 1, "iridescenceIor": 2, "iridescenceThicknessMaximum": 700}}})");
  const std::vector<std::tuple<std::string, std::string, Map Material::*>> maps{
      {"clearcoat", "clearcoat", &Material::clearcoat_map},
      {"clearcoat", "clearcoatRoughness", &Material::clearcoat_roughness_map},
      {"clearcoat", "clearcoatNormal", &Material::clearcoat_normal_map},
      {"sheen", "sheenColor", &Material::sheen_color_map},
      {"sheen", "sheenRoughness", &Material::sheen_roughness_map},
      {"specular", "specular", &Material::specular_map},
      {"specular", "specularColor", &Material::specular_color_map},
      {"anisotropy", "anisotropy", &Material::anisotropy_map},
      {"iridescence", "iridescence", &Material::iridescence_map},
      {"iridescence", "iridescenceThickness", &Material::iridescence_thickness_map},
      {"diffuse_transmission", "diffuseTransmission", &Material::diffuse_transmission_map},
      {"diffuse_transmission", "diffuseTransmissionColor", &Material::diffuse_transmission_color_map},
      {"volume", "thickness", &Material::thickness_map}};
  Json texture = model.texture(Image<Rgba8>({1, 1}));
  for (int i = 0; const auto& [extension, name, member] : maps) {
    texture["extensions"]["KHR_texture_transform"]["offset"] = {++i, 0};
    model.material()["extensions"]["KHR_materials_" + extension][name + "Texture"] = texture;
  }
  const Scene scene = model.load();
  const Material m = scene.get(scene.get(scene.instances()[0]).material);
  CHECK(model.warnings.empty());
  CHECK((m.alpha_mode == AlphaMode::blend && m.emissive == Color{8, 4, 0}));
  CHECK((m.clearcoat == 0.5f && m.clearcoat_roughness == 0.25f && m.sheen_color == Color{1, 0, 0.5f} &&
         m.sheen_roughness == 0.75f));
  CHECK((m.specular == 0.125f && m.specular_color == Color{2, 1, 0} && m.anisotropy == 0.375f));
  CHECK(
      (m.dispersion == 0.625f && m.diffuse_transmission == 0.25f && m.diffuse_transmission_color == Color{0, 1, 0.5f}));
  CHECK(m.anisotropy_rotation == doctest::Approx(90));
  CHECK((m.iridescence == 1 && m.iridescence_ior == 2 && m.iridescence_thickness_min == 100 &&
         m.iridescence_thickness_max == 700));
  for (int i = 0; const auto& map : maps) CHECK((m.*std::get<2>(map)).transform.offset_u == ++i);
}

}  // namespace
}  // namespace tessera::test
