#include <cmath>
#include <numbers>

#include "support/files.h"
#include "support/scenes.h"

namespace tessera::test {
namespace {

struct Animated : Model {
  void animate(int node, const std::string& path, const std::string& interpolation, const std::vector<float>& values,
               int width) {
    Json& animation = json["animations"][0];
    animation["name"] = "move";
    animation["channels"].push_back(
        {{"sampler", animation["samplers"].size()}, {"target", {{"node", node}, {"path", path}}}});
    const int input = accessor<float>({1, 3}, 1), output = accessor(values, width);
    json["animations"][0]["samplers"].push_back(
        {{"input", input}, {"output", output}, {"interpolation", interpolation}});
  }

  static Transform transform_at(Scene& scene, double seconds) {
    scene.pose(0, seconds);
    return scene.get(scene.instances()[0]).transform;
  }
};

TEST_CASE_FIXTURE(Animated, "step, linear and cubic interpolation follow glTF, and clamp at the ends") {
  double expected = 0;
  SUBCASE("step") { animate(0, "translation", "STEP", {0, 0, 0, 8, 0, 0}, 3); }
  SUBCASE("linear") { animate(0, "translation", "LINEAR", {0, 0, 0, 8, 0, 0}, 3), expected = 2; }
  SUBCASE("cubic") {
    animate(0, "translation", "CUBICSPLINE", {9, 9, 9, 0, 0, 0, 1, 0, 0, 5, 0, 0, 8, 0, 0, 9, 9, 9}, 3);
    const double t = 0.25;
    expected = 2 * (t * t * t - 2 * t * t + t) * 1 + (3 * t * t - 2 * t * t * t) * 8 + 2 * (t * t * t - t * t) * 5;
  }
  Scene scene = load();
  const Scene resting = scene;
  CHECK(
      (scene.animations().size() == 1 && scene.animations()[0].name == "move" && scene.animations()[0].duration == 3));
  CHECK(transform_at(scene, 1.5).translation().x() == doctest::Approx(expected));
  CHECK(transform_at(scene, -4).translation().x() == 0);
  CHECK(transform_at(scene, 77).translation().x() == 8);
  CHECK(resting.bounds().center().isApprox(Vec3(0, 0, -1)));
  CHECK(contains(message_of<ArgumentError>([&] { scene.pose(1, 0); }), "no animation 1"));
}

TEST_CASE_FIXTURE(Animated, "a rotation uses slerp along the shortest arc, and moves children, cameras and lights") {
  json["cameras"] = Json::parse(R"([{"type": "perspective", "perspective": {"yfov": 1, "znear": 0.1}}])");
  json["extensions"]["KHR_lights_punctual"]["lights"] = {{{"type", "point"}}};
  json["nodes"][0].update(Json::parse(R"({"camera": 0, "extensions": {"KHR_lights_punctual": {"light": 0}}})"));
  json["nodes"].push_back({{"children", {0}}});
  json["scenes"][0]["nodes"] = {1};
  animate(1, "rotation", "LINEAR", {0, 0, 0, 1, 0, -std::sqrt(0.75f), 0, -0.5f}, 4);
  Scene scene = load();
  const Transform expected = Eigen::AngleAxisd(std::numbers::pi / 6, Vec3::UnitY()) * moved({0, 0, -1});
  CHECK(transform_at(scene, 1.5).isApprox(expected, 1e-6));
  CHECK(scene.cameras()[0].camera.pose().isApprox(expected, 1e-6));
  CHECK(scene.get(scene.lights()[0]).direction.isApprox(-expected.linear().col(2), 1e-6));
  scene.remove(scene.instances()[0]);
  CHECK_NOTHROW(scene.pose(0, 2));
}

TEST_CASE_FIXTURE(Animated, "morph targets have default weights at rest, and apply before skinning") {
  constexpr double width = 2;  // of the square without morphing
  primitive()["targets"] = {{{"POSITION", accessor<float>({0, 0, 0, 4, 0, 0, 4, 0, 0, 0, 0, 0}, 3)}}};
  json["meshes"][0]["weights"] = {0.25};
  animate(0, "weights", "LINEAR", {0, 1}, 1);
  Scene morphed = load();
  CHECK(morphed.bounds().sizes().x() == doctest::Approx(width + 1));
  morphed.pose(0, 2);
  CHECK(morphed.bounds().sizes().x() == doctest::Approx(width + 2));

  // The right edge has a weight of 0.5 on a joint that doubles x. Skinning ignores the transform of the mesh's own
  // node.
  primitive()["attributes"]["JOINTS_0"] = accessor<std::uint8_t>({0, 9, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0}, 4);
  primitive()["attributes"]["WEIGHTS_0"] = accessor<float>({1, 0, 0, 0, 0.5f, 0.5f, 0, 0, 1, 1, 0, 0, 1, 0, 0, 0}, 4);
  json["nodes"][0].update({{"skin", 0}, {"scale", {7, 7, 7}}});
  json["nodes"].push_back({{"translation", {1e7, 0, 0}}, {"children", {2}}});
  json["nodes"].push_back({{"scale", {2, 1, 1}}});
  json["skins"] = {{{"joints", {1, 2}}}};
  Scene skinned = load();
  skinned.pose(0, 2);
  CHECK(skinned.bounds().min().x() - 1e7 == doctest::Approx(-1));
  CHECK(skinned.bounds().max().x() - 1e7 == doctest::Approx((1 + 2) * 1.5));
  const Camera camera = Camera::perspective(moved({1e7 + 4.4, 0, 9}));
  for (const Mode mode : {Mode::raster, Mode::ray})
    CHECK(renderers()[0].render(skinned, camera, traced_settings(mode, {1, 1})).depth(0, 0) > 0);

  json["skins"][0]["joints"] = {1};
  CHECK(contains(message_of([&] { load(); }), "has 1 joints, but the mesh uses 2"));
}

TEST_CASE_FIXTURE(Animated, "a skin is mirrored by the joints that move the mesh, in any order") {
  json["nodes"][0]["skin"] = 0;
  json["nodes"].push_back({{"translation", {0, 0, -1}}, {"scale", {-1, 1, 1}}});
  json["nodes"].push_back({{"translation", {0, 0, -1}}});
  primitive()["attributes"]["WEIGHTS_0"] = accessor(std::vector<float>(16, 0.25f), 4);
  for (const Json& joints : {Json{1, 2}, Json{2, 1}}) {
    json["skins"] = {{{"joints", joints}}};
    for (const std::uint8_t joint : {0, 1}) {
      primitive()["attributes"]["JOINTS_0"] = accessor(std::vector<std::uint8_t>(16, joint), 4);
      for (const Mode mode : {Mode::raster, Mode::ray})
        CHECK(renderers()[0].render(load(), ahead(), traced_settings(mode, {1, 1})).depth(0, 0) == doctest::Approx(1));
    }
  }
}

TEST_CASE_FIXTURE(Animated, "a light and a camera keep their pose on a node of scale 0") {
  json.update(Json::parse(R"({
    "nodes": [{"children": [1], "translation": [1, 0, 0], "rotation": [0, 0.70710678, 0, 0.70710678], "scale": [0, 0, 0]},
              {"translation": [0, 2, 0], "camera": 0, "extensions": {"KHR_lights_punctual": {"light": 0}}}],
    "cameras": [{"type": "perspective", "perspective": {"yfov": 1, "znear": 1}}],
    "extensions": {"KHR_lights_punctual": {"lights": [{"type": "spot"}]}}})"));
  animate(0, "scale", "LINEAR", {0, 0, 0, 1, 1, 1}, 3);
  Scene scene = load();
  const auto is_at = [&](const Vec3& position) {
    const Light light = scene.get(scene.lights().at(0));
    return light.position.isApprox(position) && light.direction.isApprox(-Vec3::UnitX()) &&
           (scene.cameras().at(0).camera.pose() * Vec3::UnitZ()).isApprox(position + Vec3::UnitX());
  };
  CHECK(is_at({1, 0, 0}));
  scene.pose(0, 3);
  CHECK(is_at({1, 2, 0}));
  scene.pose(0, 0);
  CHECK(is_at({1, 0, 0}));
}

TEST_CASE_FIXTURE(Animated,
                  "a damaged animation gives a warning and moves nothing, and the others keep their numbers") {
  animate(0, "translation", "LINEAR", {0, 0, 0, 8, 0, 0}, 3);
  json["animations"].push_back(Json(json["animations"][0]));
  const Json good = json;
  const std::vector<std::pair<std::string, Json>> faults{
      {"/samplers/0/interpolation", 0}, {"/samplers/0/input", 99},        {"/samplers/0/output", 0},
      {"/channels/0/target/node", 9},   {"/channels/0/sampler", nullptr}, {"", "text"}};
  for (const auto& [pointer, value] : faults) {
    json = good;
    json[Json::json_pointer("/animations/0" + pointer)] = value;
    Scene scene = load();
    REQUIRE(warnings.size() == 1);
    CHECK(contains(warnings[0], "animation 0 is damaged, and moves nothing: animations[0]"));
    CHECK(transform_at(scene, 3).translation().x() == 0);
    scene.pose(1, 3);
    CHECK(scene.bounds().center().x() == 8);
  }
  CHECK_THROWS_AS(std::ignore = tessera::load(folder / "model.glb", {.strict = true}), FileError);
}

}  // namespace
}  // namespace tessera::test
