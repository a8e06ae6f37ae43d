// Whatever a glTF file can share is either stored once, or counts against a limit each time.
#include "support/files.h"
#include "support/inline_models.h"

namespace tessera::test {
namespace {

struct Repeating : Model {
  void add_nodes(int count, const Json& node) {
    for (int i = 0; i < count; ++i) {
      json["scenes"][0]["nodes"].push_back(json["nodes"].size());
      json["nodes"].push_back(node);
    }
  }

  // Appends an accessor without a buffer view, and returns its index.
  int zeros(int count, const char* type) {
    json["accessors"].push_back({{"componentType", 5126}, {"count", count}, {"type", type}});
    return static_cast<int>(json["accessors"].size()) - 1;
  }

  std::string refusal(const LoadLimits& limits) {
    return message_of<FileError>(
        [&] { std::ignore = tessera::load(folder.write("a.glb", glb()), {.limits = limits}); });
  }
};

TEST_CASE_FIXTURE(Repeating, "instanced_triangles counts a mesh once for each instance, in every format") {
  add_nodes(4, {{"mesh", 0}});
  CHECK(refusal({.triangles = 2, .instanced_triangles = 10}).empty());
  CHECK(contains(refusal({.instanced_triangles = 9}), "more instanced triangles than the limit of 9"));
  const auto obj = folder.write("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\nl 1 2\n");
  CHECK(tessera::load(obj, {.limits = {.instanced_triangles = 2}}).counts().triangles == 1);
  CHECK(
      contains(message_of([&] { std::ignore = tessera::load(obj, {.limits = {.instanced_triangles = 1}}); }), "limit"));
}

TEST_CASE_FIXTURE(Repeating, "lights and cameras count as instances, and their names are cut between characters") {
  std::string name = "x";
  for (int i = 0; i < 5000; ++i) name += "\xc3\xa9";
  json["cameras"] = {{{"name", name}, {"type", "perspective"}, {"perspective", {{"yfov", 1}, {"znear", 1}}}}};
  json["extensions"]["KHR_lights_punctual"]["lights"] = {{{"type", "point"}, {"name", name}}};
  add_nodes(3, Json::parse(R"({"camera": 0, "extensions": {"KHR_lights_punctual": {"light": 0}}})"));
  CHECK(refusal({.instances = 7}).empty());
  CHECK(contains(refusal({.instances = 6}), "limit"));
  const Scene scene = load();
  CHECK(scene.get(scene.lights()[2]).name == name.substr(0, 1023));
  CHECK(scene.cameras()[2].name == name.substr(0, 1023));
}

TEST_CASE_FIXTURE(Repeating, "a small file that expands to much work is refused by the limit on bytes") {
  SUBCASE("a long name on many instances") {
    json["nodes"][0]["name"] = std::string(1000, 'x');
    json["nodes"][0]["extensions"]["EXT_mesh_gpu_instancing"]["attributes"]["TRANSLATION"] = zeros(500, "VEC3");
  }
  SUBCASE("many morph targets on many nodes") {
    primitive()["targets"] = Json::array();
    for (int i = 0; i < 100; ++i) primitive()["targets"].push_back({{"POSITION", 0}});
    add_nodes(100, {{"mesh", 0}});
  }
  SUBCASE("many morph weights in many channels") {
    json["animations"][0]["samplers"] = {{{"input", zeros(1, "SCALAR")}, {"output", zeros(1000, "SCALAR")}}};
    for (int i = 0; i < 100; ++i)
      json["animations"][0]["channels"].push_back({{"sampler", 0}, {"target", {{"node", 0}, {"path", "weights"}}}});
  }
  SUBCASE("a large sparse accessor in many primitives") {
    std::vector<std::uint16_t> indices(1000);
    for (std::size_t i = 0; i < indices.size(); ++i) indices[i] = static_cast<std::uint16_t>(i);
    const int positions = zeros(1000, "VEC3"), where = view(bytes_of(indices)), values = view(std::string(12000, '\0'));
    json["accessors"][positions]["sparse"] = {{"count", 1000},
                                              {"indices", {{"bufferView", where}, {"componentType", 5123}}},
                                              {"values", {{"bufferView", values}}}};
    for (int i = 0; i < 100; ++i)
      json["meshes"][0]["primitives"].push_back({{"attributes", {{"POSITION", positions}}}, {"indices", 2}});
  }
  SUBCASE("empty nodes") { add_nodes(10000, Json::object()); }
  SUBCASE("joints") { json["skins"] = {{{"joints", std::vector<int>(10000)}}}; }
  SUBCASE("keyframes without a buffer view, which are no damage to tolerate") {
    json["animations"][0]["samplers"] = {{{"input", zeros(50000, "SCALAR")}, {"output", zeros(50000, "VEC3")}}};
    json["animations"][0]["channels"] = {{{"sampler", 0}, {"target", {{"node", 0}, {"path", "scale"}}}}};
  }
  CHECK(glb().size() < 100'000);
  CHECK(contains(refusal({.bytes = 300'000}), "more bytes than the limit"));
  CHECK(refusal({}).empty());
}

TEST_CASE_FIXTURE(Repeating, "channels that share a sampler count its keyframes once") {
  json["animations"][0]["samplers"] = {{{"input", zeros(5000, "SCALAR")}, {"output", zeros(5000, "VEC3")}}};
  for (int i = 0; i < 1000; ++i)
    json["animations"][0]["channels"].push_back({{"sampler", 0}, {"target", {{"node", 0}, {"path", "scale"}}}});
  CHECK(refusal({.bytes = 200'000}).empty());
}

TEST_CASE_FIXTURE(Repeating, "a derived roughness image counts against the limit on texels, and is shared") {
  const Json map = texture(Image<Rgba8>({64, 64}, {9, 9, 9, 9}));
  const auto use_materials = [&](double glossiness_step) {
    for (int i = 0; i < 20; ++i) {
      json["materials"][i] = Json::object();
      json["materials"][i]["extensions"]["KHR_materials_pbrSpecularGlossiness"] = {
          {"specularGlossinessTexture", map},
          {"glossinessFactor", 1 - i * glossiness_step},
          {"specularFactor", {0.01 * i, 0, 0}}};
      json["meshes"][0]["primitives"][i] = Json(primitive());
      json["meshes"][0]["primitives"][i]["material"] = i;
    }
  };
  use_materials(0);
  CHECK(refusal({.texels = 10 * 64 * 64}).empty());
  use_materials(0.01);
  CHECK(contains(refusal({.texels = 10 * 64 * 64}), "more texels than the limit"));
}

TEST_CASE_FIXTURE(Repeating, "the counts in a Draco header are checked before the mesh is decoded") {
  // Each stream ends after the header and the counts: 2^21 faces, and 2^14 vertices.
  using namespace std::string_literals;
  const std::string faces = "\x80\x80\x80\x01", vertices = "\x80\x80\x01";
  for (const std::string& stream :
       {"DRACO\2\2\1\0\0\0"s.append(faces).append(vertices), "DRACO\2\2\1\1\0\0\0"s.append(vertices).append(faces)}) {
    const int packed = view(stream);
    primitive()["extensions"]["KHR_draco_mesh_compression"]["bufferView"] = packed;
    CHECK(contains(refusal({.triangles = (1 << 21) - 1}), "more triangles than the limit"));
    CHECK(contains(refusal({.vertices = (1 << 14) - 1}), "more vertices than the limit"));
    CHECK(contains(refusal({.vertices = 1 << 14, .triangles = 1 << 21}), "damaged"));
  }
}

}  // namespace
}  // namespace tessera::test
