#include <memory>

#include "cli/command.h"

namespace tessera::test {
namespace {

TEST_CASE_FIXTURE(Command, "the command has ambient light, a background image and the gamma curve") {
  const Image<Rgba8> photo = Random(1).image({50, 50});
  save(photo, folder / "photo.png");
  const Camera camera = Camera::perspective(look_at({0, 0, 4}, {0, 0, 0}));
  Settings settings{.size = {40, 30}, .tone_map = ToneMap::gamma22, .ambient = {0.1f, 0.2f, 0.3f}};
  settings.background_image = std::make_shared<const Image<Rgba8>>(photo);
  const std::string options = "--size 40x30 --eye 0,0,4 --target 0,0,0 --background-image photo.png --tonemap gamma22";
  CHECK(render_png(options + " --ambient 0.1,0.2,0.3") == expected(camera, settings));
  settings.ambient = {0.2f, 0.2f, 0.2f};
  CHECK(render_png(options + " --ambient 0.2") == expected(camera, settings));

  for (const char* wrong :
       {"-o a.png --ambient 1,2", "-o a.png --ambient -1", "-o photo.png --background-image photo.png",
        "-o a.png --background-image photo.png --background environment", "--shading-normals n.png"})
    CHECK(run(std::string("render model.glb ") + wrong) == 2);
  CHECK(run("render model.glb -o a.png --background-image absent.png") == 1);
  CHECK(contains(err, "absent.png"));
}

TEST_CASE_FIXTURE(Command, "the command sets the sizes of lights, and the instances that cast or receive no shadow") {
  json["extensionsUsed"] = {"KHR_lights_punctual"};
  json["extensions"]["KHR_lights_punctual"]["lights"] = Json::parse(R"([{"type": "directional"}, {"type": "point"}])");
  json["scenes"][0]["nodes"] = {0, 2, 3, 4};
  json["nodes"][0]["name"] = "wall";
  json["nodes"].push_back(
      Json::parse(R"({"name": "card", "mesh": 0, "scale": [0.3, 0.3, 1], "translation": [0, 0, 1]})"));
  for (const int light : {0, 1})
    json["nodes"].push_back(
        {{"translation", {0.5, 0, 3}}, {"extensions", {{"KHR_lights_punctual", {{"light", light}}}}}});
  scene = load();
  const auto check = [&](const std::string& option, const auto id, const auto& change) {
    const Camera camera = Camera::perspective(look_at({2, 0, 4}, {0, 0, 0}));
    const Settings settings{.size = {60, 40}, .mode = Mode::hybrid};
    const Scene original = scene;
    const Image<Rgba8> before = expected(camera, settings);
    auto item = scene.get(id);
    change(item);
    scene.replace(id, item);
    const Image<Rgba8> found = render_png("--size 60x40 --eye 2,0,4 --target 0,0,0 --mode hybrid " + option);
    CHECK(psnr(found, expected(camera, settings)) > psnr(found, before) + 10);
    scene = original;
  };
  check("--light-angular-diameter 30", scene.lights()[0], [](Light& light) { light.angular_diameter = 30; });
  check("--light-radius 1", scene.lights()[1], [](Light& light) { light.radius = 1; });
  check("--receives-no-shadow wall", scene.instances()[0], [](Instance& wall) { wall.receives_shadows = false; });
  check("--casts-no-shadow card", scene.instances()[1], [](Instance& card) { card.casts_shadows = false; });

  CHECK(run("render model.glb --size 8x8 -o a.png --casts-no-shadow cart") == 0);
  CHECK(contains(err, "no instance is named 'cart'"));
  CHECK(run("render model.glb -o a.png --light-angular-diameter 91") == 2);
}

TEST_CASE_FIXTURE(Command, "without a normal map, the command's shading normals equal its normals") {
  CHECK(run("render model.glb --size 20x20 --normals n.npy --shading-normals s.npy --previews on") == 0);
  CHECK(folder.read("s.npy") == folder.read("n.npy"));
  CHECK(read_png(folder / "s.preview.png") == read_png(folder / "n.preview.png"));
}

TEST_CASE_FIXTURE(Command, "several models are placed, labelled and annotated as objects") {
  const std::string models = "render model.glb model.glb --model-pose 0,0,0 --model-pose 1,0,0,1,0,1,0,0,0,0,1,-1 ";
  const std::string view = "--size 8x4 --projection orthographic --fov 90 --eye 0,0,2 --target 0,0,0 ";
  REQUIRE(run(models + view + "--annotations a.json") == 0);
  const Json second = Json::parse(folder.read("a.json")).at(1);
  CHECK(second == Json::parse(R"({"name": "model.glb", "label": 2, "instance_ids": [2], "visible_fraction": 0.5,
      "visible_pixels": 2, "amodal_pixels": 4, "visible_box": [5, 1, 1, 2], "amodal_box": [4, 1, 2, 2],
      "visible_mask": {"size": [4, 8], "counts": [21, 2, 9]}, "amodal_mask": {"size": [4, 8], "counts": [17, 2, 2, 2, 9]}})"));
  CHECK(run("info model.glb model.glb --json") == 0);
  CHECK((Json::parse(out)["instances"] == 2 && Json::parse(out)["meshes"] == 1));

  CHECK(run("render model.glb model.glb --model-pose 0,0,0 -o a.png") == 2);
  CHECK(contains(err, "once for each of the 2 models"));
  CHECK(run("render model.glb --model-pose 0,0 -o a.png") == 2);
  CHECK(run("render model.glb --annotations a.txt") == 2);
  CHECK(run("render model.glb absent.glb -o a.png") == 1);
}

TEST_CASE_FIXTURE(Command, "the command has every lens, and camera paths of extrinsics") {
  const Transform extrinsics = Camera::perspective(moved({0, 0, 1})).extrinsics();
  const Settings settings{.size = {40, 30}};
  folder.write("poses.txt", "# R and t\n1 0 0 0  0 -1 0 0  0 0 -1 1\n");
  const std::string path = "--size 40x30 --camera-path poses.txt ", lens = "--intrinsics 20,21,19,14 --distortion ";
  CHECK(render_png(path + lens + "0.5,0,0,0,0,0.9,0.1,0") ==
        expected(Camera::opencv({20, 21, 19, 14, {.k1 = 0.5, .k4 = 0.9, .k5 = 0.1}}, extrinsics), settings));
  CHECK(render_png(path + lens + "0.5,0,0.2,0.1 --projection fisheye") ==
        expected(Camera::fisheye({20, 21, 19, 14, {.k1 = 0.5, .k3 = 0.2, .k4 = 0.1}}, extrinsics), settings));
  CHECK(render_png(path + "--projection equirectangular") ==
        expected(Camera::equirectangular(moved({0, 0, 1})), settings));

  folder.write("poses.txt", "1 0 0 0  0 -1 0 0  0 0 -1 1\n0 0 1 0 0 0\n");
  CHECK(run("render model.glb -o a%d.png " + path) == 1);
  CHECK(contains(err, "must have 12 numbers"));
}

}  // namespace
}  // namespace tessera::test
