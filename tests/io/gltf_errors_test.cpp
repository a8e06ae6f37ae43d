#include "support/files.h"
#include "support/scenes.h"

namespace tessera::test {
namespace {

// A model with a texture, a sampler, a sparse accessor, a node hierarchy, a camera and a light.
struct FullModel : Model {
  FullModel() {
    material()["pbrMetallicRoughness"]["baseColorTexture"] = texture(Random(1).image({4, 4}));
    json["textures"][0]["sampler"] = 0;
    json["accessors"][1]["sparse"] = {
        {"count", 2}, {"indices", {{"bufferView", 2}, {"componentType", 5123}}}, {"values", {{"bufferView", 1}}}};
    json["nodes"][0].update(Json::parse(R"({"children": [1], "rotation": [0, 0, 0, 1]})"));
    json["nodes"][1] = Json::parse(R"({"camera": 0, "extensions": {"KHR_lights_punctual": {"light": 0}}})");
    json.update(Json::parse(R"({
      "samplers": [{"wrapS": 33071, "minFilter": 9987}],
      "cameras": [{"type": "perspective", "perspective": {"yfov": 1, "znear": 0.5, "zfar": 9}}],
      "extensions": {"KHR_lights_punctual": {"lights": [{"type": "spot", "intensity": 1, "range": 3, "spot": {"outerConeAngle": 1}}]}}})"));
  }
};

TEST_CASE_FIXTURE(FullModel, "an invalid glTF value is rejected with the file, the JSON path and the cause") {
  struct Case {
    const char* pointer;
    Json value;
    const char* message;
  };
  const std::vector<Case> cases{
      {"/asset/version", "1.0", "asset.version: this is glTF 1.0"},
      {"/asset/minVersion", "2.1", "asset.minVersion: the file needs glTF 2.1"},
      {"/extensionsRequired", {"ACME_unknown"}, "needs the extension ACME_unknown"},
      {"/scene", 1, "scene: is 1, but the length of scenes is 1"},
      {"/nodes/0/mesh", -1, "nodes[0].mesh: must be a whole number"},
      {"/nodes/0/mesh", "cube", "nodes[0].mesh: must be a number"},
      {"/nodes/1/children", Json::array({0}), "nodes[0]: the node is reached twice"},
      {"/nodes/0/rotation", {0, 0, 0, 0}, "nodes[0].rotation: must be a unit quaternion"},
      {"/nodes/0/scale", {1, 1}, "nodes[0].scale: must have 3 numbers"},
      {"/nodes/0/matrix",
       {1, 0, 0, 5, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1},
       "nodes[0].matrix: must be stored column by column"},
      {"/meshes/0/primitives/0/mode", 7, "mode: must be from 0 to 6"},
      {"/meshes/0/primitives/0/attributes/NORMAL", 1, "accessors[1].type: is VEC2, but is used where VEC3"},
      {"/accessors/0/count", 3, "indices: the accessor has the index 3, but there are only 3 vertices"},
      {"/accessors/1/count", 3, "TEXCOORD_0: the accessor has 3 elements, but POSITION has 4"},
      {"/accessors/2/count", 5, "no multiple of 3"},
      {"/accessors/0/count", 2'000'000'000, "accessors[0]: 2000000000 elements of 12 bytes"},
      {"/accessors/0/count", nullptr, "accessors[0].count: is missing"},
      {"/accessors/0/byteOffset", 4, "do not fit in a buffer view of 48"},
      {"/accessors/2/componentType", 5122, "indices must be unsigned"},
      {"/accessors/0/componentType", 5124, "5124 is not a component type"},
      {"/accessors/1/sparse/count", 4, "accessors[1].sparse.indices: must increase"},
      {"/accessors/1/sparse/values/byteOffset", 28, "accessors[1].sparse.values: 2 elements"},
      {"/bufferViews/0/byteStride", 8, "bufferViews[0].byteStride: is 8"},
      {"/bufferViews/0/byteStride", 1e15, "do not fit"},
      {"/bufferViews/0/byteOffset", 9e15, "bufferViews[0]: ends at byte"},
      {"/buffers/0/byteLength", 100000, "buffers[0]: the data is cut short"},
      {"/buffers/0/uri", "gone.bin", "'gone.bin' was not found"},
      {"/buffers/0/uri", "file:///model.bin", "not a relative path"},
      {"/buffers/0/uri", ".", "is a folder"},
      {"/buffers/0/uri", "data:;base64,AA*A", "not base64"},
      {"/materials/0/pbrMetallicRoughness/roughnessFactor", 2,
       "materials[0]: a material's roughness must be from 0 to 1"},
      {"/materials/0/alphaMode", "mask", "alphaMode: must be OPAQUE"},
      {"/textures/0/source", 4, "textures[0].source: is 4"},
      {"/samplers/0/wrapS", 1, "samplers[0].wrapS: 1 is not a wrapping mode"},
      {"/cameras/0/perspective/yfov", 45, "cameras[0]: the field of view"},
      {"/extensions/KHR_lights_punctual/lights/0/range", -1, "lights[0]: a light's range"}};

  CHECK(message_of([&] { load(); }).empty());
  const Json good = json;
  for (const Case& broken : cases) {
    json = good;
    json[Json::json_pointer(broken.pointer)] = broken.value;
    const std::string message = message_of<FileError>([&] { load(); });
    CAPTURE(message);
    CAPTURE(std::string(broken.pointer));
    CHECK(contains(message, "model.glb: "));
    CHECK(contains(message, broken.message));
  }
}

TEST_CASE_FIXTURE(FullModel, "a file that is not a model is rejected with a message that says what it is") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "empty"},
      {"<!DOCTYPE html>", "web page"},
      {"version https://git-lfs.github.com/spec/v1\n", "LFS"},
      {"Dear Sir\n", "not a glTF"},
      {"PK\x03\x04", "ZIP"},
      {"\x1f\x8b", "gzip"},
      {"{\n\"asset\": }", "line 2"},
      {"{\"asset\":" + std::string(200000, '['), "nested deeper"},
      {"{}", "asset: is missing"},
      {glb().substr(0, 100), "cut short"},
      {glb().replace(4, 1, "\x01"), "GLB version 1"}};
  for (const auto& broken : cases) {
    CHECK(contains(message_of<FileError>([&] { std::ignore = tessera::load(folder.write("a.glb", broken.first)); }),
                   broken.second));
  }
  CHECK(contains(message_of<FileError>([&] { std::ignore = tessera::load(folder / "gone.glb"); }),
                 "gone.glb: cannot be read"));
}

TEST_CASE_FIXTURE(Model, "a corrupt image is reported, and never shown as noise") {
  material()["pbrMetallicRoughness"]["baseColorTexture"] = texture(Random(1).image({32, 32}));
  save(Random(1).image({32, 32}), folder / "texture.jpg");
  std::string png = folder.read("texture.png");
  png[200] ^= 1;
  const std::string jpeg = folder.read("texture.jpg"), end = "\xff\xd9";
  const std::string too_many_codes = "\xff\xc4\x04\x0f\x13" + std::string(12, '\0') + std::string(1024, '\xff');
  for (const std::string& damaged :
       {png, jpeg.substr(0, jpeg.find("\xff\xda")) + end, jpeg.substr(0, jpeg.size() / 2) + end,
        jpeg.substr(0, jpeg.size() / 2), std::string(jpeg).insert(2, too_many_codes)}) {
    const int bytes = view(damaged);
    json["images"][0]["bufferView"] = bytes;
    CHECK(contains(message_of<FileError>([&] { return tessera::load(folder.write("a.glb", glb()), {.strict = true}); }),
                   "images[0] is left out: the image cannot be decoded"));
  }
  const int without_end = view(jpeg.substr(0, jpeg.size() - end.size()));
  json["images"][0]["bufferView"] = without_end;
  CHECK(tessera::load(folder.write("a.glb", glb()), {.strict = true}).counts().textures == 1);
}

TEST_CASE_FIXTURE(FullModel, "a glTF file with any one value or byte replaced renders or throws FileError") {
  const std::vector<Json> values{nullptr,       -1, 0, 1, 3, 0.5, 4e9, 1e39, -1e300, "x", true, Json::array(),
                                 Json::object()};
  const Json good = json, leaves = good.flatten();
  const std::string whole = glb();
  Random random(1);
  int refused = 0;
  constexpr int rounds = 1200;
  for (int round = 0; round < rounds; ++round) {
    std::string bytes = whole;
    if (round % 3 == 0) {
      bytes[random.below(static_cast<int>(bytes.size()))] = static_cast<char>(random.below(256));
    } else {
      const Json::json_pointer leaf(std::next(leaves.begin(), random.below(static_cast<int>(leaves.size()))).key());
      json = good;
      json[round % 3 == 1 ? leaf : leaf.parent_pointer()] = values[random.below(static_cast<int>(values.size()))];
      bytes = glb();
    }
    refused += !message_of<FileError>([&] {
                  const Scene scene = tessera::load(folder.write("a.glb", bytes));
                  std::ignore = renderers()[round % renderers().size()].render(scene, ahead(), {.size = {8, 8}});
                }).empty();
  }
  CHECK(refused > rounds / 4);
  CHECK(refused < rounds * 9 / 10);
}

}  // namespace
}  // namespace tessera::test
