#include "command.h"

namespace tessera::test {
namespace {

TEST_CASE_FIXTURE(Command, "the options of path tracing reach the settings") {
  const std::string common = "--camera 0 --size 24x16 --mode path --samples 40 ";
  const Camera camera = scene.cameras()[0].camera;
  Settings settings{.size = {24, 16}, .mode = Mode::path, .samples = 40, .denoise = Denoise::on};
  CHECK(render_png("--denoise " + common) == expected(camera, settings));
  settings.denoise = Denoise::filter;
  settings.noise_target = 0.1f;
  settings.firefly_clamp = 2;
  settings.max_depth = 1;
  CHECK(render_png(common + "--denoise filter --noise-target 0.1 --firefly-clamp 2 --max-depth 1 --time-budget 999") ==
        expected(camera, settings));
  CHECK(run("render model.glb --guide-albedo albedo.png --guide-normals normals.exr " + common) == 0);
  CHECK(read_png(folder / "albedo.png")(12, 8).r == 255);
  CHECK(run("render model.glb --guide-albedo albedo.png") == 2);
  CHECK(contains(err, "mode path"));
}

TEST_CASE_FIXTURE(Command, "without Open Image Denoise, oidn says how to get it, and on takes the filter") {
  const std::string common = "--camera 0 --size 24x16 --mode path --samples 2 --denoise ";
  variables = "TESSERA_OIDN=/absent.so";
  CHECK(run("render model.glb -o a.png " + common + "oidn") == 1);
  CHECK((contains(err, "/absent.so") && contains(err, "conda-forge")));
  CHECK(render_png(common + "on") == render_png(common + "filter"));
}

}  // namespace
}  // namespace tessera::test
