#include <algorithm>

#include "cli/command.h"

namespace tessera::test {
namespace {

TEST_CASE_FIXTURE(Command, "the command's defaults and options give the same image as the API") {
  CHECK(render_png("") == expected(Camera::framing(scene.bounds(), {.aspect = 1280.0 / 720}), {}));

  Camera camera = Camera::perspective(look_at({-1, 0.5, 2}, {0, 0, -1}, {1, 1, 0}), 70);
  camera.set_clip(3.1, 3.5);
  CHECK(render_png("--size 9x9 --size=40x30 --eye -1,0.5,2 --target=0,0,-1 --up 1,1,0 --fov 70 --near 3.1 --far 3.5 "
                   "--mode raster "
                   "--msaa 1 --tonemap aces --exposure 0.5 --background 10ff80 --environment studio --threads 1") ==
        expected(camera, {.size = {40, 30},
                          .msaa = 1,
                          .background = {{0x10, 0xff, 0x80, 255}},
                          .tone_map = ToneMap::aces,
                          .exposure = 0.5f,
                          .up = Vec3(1, 1, 0)}));
  CHECK(render_png("--size 20x20 --camera 0 --shading unlit --background transparent") ==
        expected(scene.cameras()[0].camera,
                 {.size = {20, 20}, .shading = Shading::unlit, .background = Background::transparent()}));
  CHECK(render_png("--size 20x20 --eye 0,0,1 --fov 90 --projection orthographic --environment none --simd scalar") ==
        expected(Camera::orthographic(moved({0, 0, 1}), 4), {.size = {20, 20}, .environment = Environment::none()}));
}

TEST_CASE_FIXTURE(Command, "--skip-existing skips complete frames, and the other frames keep their motion vectors") {
  const std::string command = "render model.glb --camera-path walk.txt --size 20x20 -o %d.png --motion %d.npy";
  REQUIRE(run(command) == 0);
  const std::string motion = folder.read("2.npy");
  folder.write("1.png", "kept");
  std::filesystem::remove(folder / "2.npy");
  CHECK(run(command + " --skip-existing on") == 0);
  CHECK(folder.read("1.png") == "kept");
  CHECK((folder.read("2.npy") == motion && motion != folder.read("0.npy")));
  folder.write("2.npy", "");
  CHECK(run(command + " --skip-existing on") == 0);
  CHECK(folder.read("2.npy") == motion);
}

TEST_CASE_FIXTURE(Command, "a missing output folder is reported before any frame is rendered") {
  CHECK(run("render model.glb --size 20x20 -o a.png --depth absent/a.npy") == 1);
  CHECK_FALSE(exists(folder / "a.png"));
}

TEST_CASE_FIXTURE(Command, "output is written through a dangling symbolic link, and a loop of links is an error") {
  std::filesystem::create_symlink("target.png", folder / "link.png");
  CHECK(run("render model.glb --size 20x20 -o link.png") == 0);
  CHECK((is_symlink(folder / "link.png") && is_regular_file(folder / "target.png")));
  std::filesystem::create_symlink("loop.png", folder / "loop.png");
  CHECK(run("render model.glb --size 20x20 -o loop.png") == 1);
}

TEST_CASE_FIXTURE(Command, "the ray tracing options give the same image as the API") {
  scene = tessera::load(TESSERA_DEMO_SCENE);
  const auto demo = [&](const std::string& options) {
    CHECK(run("render '" TESSERA_DEMO_SCENE "' --camera 0 --size 96x54 --environment-rays 8 -o a.png " + options) == 0);
    return read_png(folder / "a.png");
  };
  const Camera camera = scene.cameras()[0].camera;
  CHECK(demo("--mode hybrid --shadows off --bounces 1") ==
        expected(camera, {.size = {96, 54}, .mode = Mode::hybrid, .shadows = false, .bounces = 1}));

  const Settings settings{.size = {96, 54},
                          .mode = Mode::ray,
                          .outputs = {.sampled = true},
                          .environment_rays = 8,
                          .reflections = false,
                          .selective = Selective{{3, 6, 9}, 4, {0.25f, 1}}};
  const Frame frame = renderers()[0].render(scene, camera, settings);
  CHECK(demo("--mode ray --reflections off --selective on --thresholds 3,6,9 --periphery 4 --attention 0.25,1 "
             "--sampled s.png") == frame.color);
  CHECK(read_png(folder / "s.png") == frame.sampled);
}

TEST_CASE_FIXTURE(Command, "environment, shadow catcher, lens and path tracing options match the API") {
  REQUIRE(run("render model.glb --size 16x8 --background environment -o sky.exr") == 0);
  Environment environment = load_environment(folder / "sky.exr");
  environment.strength = 2, environment.rotation = -30;
  const Camera camera = Camera::perspective(look_at({0, 1, 2}, {0, 0, -1}));
  const std::string view = "--size 24x24 --eye 0,1,2 ";
  CHECK(render_png(view + "--mode path --samples 5 --seed 7 --environment sky.exr --environment-strength 2 "
                          "--environment-rotation -30 --background environment") ==
        expected(camera, {.size = {24, 24},
                          .mode = Mode::path,
                          .environment = environment,
                          .background = Background::environment(),
                          .samples = 5,
                          .seed = 7}));
  CHECK(render_png(view + "--ground on --ground-height -1.2 --environment-rays 9 --aperture 0.5 --focus 2 --bloom on "
                          "--bloom-strength 1 --bloom-radius 0.5 --bloom-threshold 0.1") ==
        expected(camera, {.size = {24, 24},
                          .ground = Ground{.height = -1.2},
                          .depth_of_field = DepthOfField{0.5, 2},
                          .bloom = Bloom{1, 0.5f, 0.1f},
                          .environment_rays = 9}));
}

TEST_CASE_FIXTURE(Command, "OpenCV and OpenGL cameras and regions give the same image as the API") {
  const Transform extrinsics = moved({0.1, 0.2, 2}).scale(Vec3(1, -1, -1));
  CHECK(render_png(
            "--size 40x30 --region 3,4,20,21 --mode ray --intrinsics 30,28,17.5,12 --distortion -0.2,0.1,0.01,0.02 "
            "--extrinsics 1,0,0,0.1,0,-1,0,0.2,0,0,-1,2") ==
        expected(Camera::opencv({30, 28, 17.5, 12, {-0.2, 0.1, 0.01, 0.02}}, extrinsics),
                 {.size = {40, 30}, .mode = Mode::ray, .region = Region{3, 4, {20, 21}}}));
  const Image<Rgba8> framed = render_png("--size 40x30 --intrinsics 200,200,19.5,14.5 --background transparent");
  CHECK((framed(20, 15).a == 255 && count_pixels({40, 1}, [&](int x, int y) { return framed(x, y).a > 0; }) == 0));
  CHECK(
      render_png("--size 40x30 --eye 0,0,2 --projection-matrix 1,0,0.2,0,0,2,0,0,0,0,-1,-1,0,0,-1,0") ==
      expected(Camera::opengl(Matrix4{{1, 0, 0.2, 0}, {0, 2, 0, 0}, {0, 0, -1, -1}, {0, 0, -1, 0}}, moved({0, 0, -2})),
               {.size = {40, 30}}));
}

TEST_CASE_FIXTURE(Command, "AOVs are saved with labels by name, previews, and a warning for overflow") {
  json["nodes"][0]["name"] = "caf\xc3\xa9";
  folder.write("model.glb", glb());
  std::string labels = "\xff\xfe";
  for (const char letter : std::string("{\"caf\xe9\": 7}")) labels += {letter, '\0'};
  folder.write("labels.json", labels);
  const std::string render = "render model.glb --size 1x1 --eye 0.5,0,1 --target 0.5,0,0 ";
  REQUIRE(
      run(render +
          "--normals n.npy --positions p.npy --instance-ids i.npy --triangle-ids t.npy --labels l.npy --label-map "
          "labels.json --motion m.npy --uv u.npy --base-color b.png --depth d.png --depth-scale 12800 --previews on") ==
      0);
  CHECK(err.empty());
  const auto values = [&](const std::string& file) { return folder.read(file).substr(128); };
  CHECK(values("l.npy") + values("i.npy") + values("t.npy") == bytes_of<std::uint32_t>({7, 1, 1}));
  CHECK(values("m.npy") + values("u.npy") == bytes_of<float>({0, 0, 0.75f, 0.5f}));
  CHECK(values("p.npy") == bytes_of<double>({0.5, 0, -1}));
  CHECK(load_image(folder / "d.png")(0, 0).r == 100);
  CHECK(read_png(folder / "n.preview.png")(0, 0) == Rgba8{128, 128, 255, 255});
  CHECK(read_png(folder / "b.png")(0, 0) == Rgba8{255, 124, 89, 255});

  CHECK(run(render + "--depth d.png --depth-scale 40000") == 0);
  CHECK(contains(err, "d.png: 1 values do not fit"));
  REQUIRE(run("info model.glb --ids") == 0);
  CHECK(contains(out, "1: caf\xc3\xa9\n"));
}

TEST_CASE_FIXTURE(Command, "compare exits with 1 when the images differ by more than the tolerance") {
  Image<Rgba8> image({10, 10}, {50, 50, 50, 255});
  save(image, folder / "a.png");
  image(3, 3).g = 60;
  save(image, folder / "b.png");
  save(Image<Rgba8>({1, 1}), folder / "small.png");
  save(Image<std::uint16_t>({10, 10}), folder / "data.png");
  for (const auto& [arguments, code] : {std::pair{"a.png", 0},
                                        {"b.png", 1},
                                        {"b.png --min-psnr 52", 0},
                                        {"b.png --min-psnr 54", 1},
                                        {"b.png --tolerance 10", 0},
                                        {"b.png --max-differing 1", 0},
                                        {"b.png --max-differing 0.9", 1},
                                        {"small.png", 1},
                                        {"data.png --min-psnr 0", 1},
                                        {"model.glb", 1},
                                        {"", 2}}) {
    CHECK(run(std::string("compare a.png ") + arguments) == code);
    CHECK(std::ranges::count(err, '\n') == (code == 0 ? 0 : 1));
  }
  CHECK(run("compare a.png b.png --json -o d.png") == 1);
  CHECK(Json::parse(out)["differing_percent"] == 1);
  CHECK(read_png(folder / "d.png")(3, 3).r == 255);
}

TEST_CASE_FIXTURE(Command, "a camera path gives numbered files") {
  REQUIRE(run("render model.glb --camera-path walk.txt --size 1x1 -o f%03d.jpg --depth d%d.npy") == 0);
  for (const int frame : {0, 1, 2}) {
    CHECK(folder.read("f00" + std::to_string(frame) + ".jpg").starts_with("\xff\xd8"));
    CHECK(folder.read("d" + std::to_string(frame) + ".npy").substr(128) ==
          bytes_of<float>({static_cast<float>(frame + 2)}));
  }
  REQUIRE(run("render model.glb --size 3x2 -o linear.npy") == 0);
  CHECK(contains(folder.read("linear.npy"), "'<f4', 'fortran_order': False, 'shape': (2, 3, 4)"));
}

TEST_CASE_FIXTURE(Command, "the warped depth is black in a first frame, and shows the model in the next") {
  REQUIRE(run("render model.glb --camera-path walk.txt --size 64x64 --occlusion warp --warped-depth w%d.png") == 0);
  CHECK(read_png(folder / "w0.png")(32, 32).r == 0);
  CHECK(read_png(folder / "w1.png")(32, 32).r > 250);
}

TEST_CASE_FIXTURE(Command, "an animation and a turntable give numbered files") {
  const int times = accessor<float>({0, 0.3f}, 1), translations = accessor<float>({0, 0, -1, 0, 0, -4}, 3);
  json["animations"] = {{{"name", "away"},
                         {"samplers", {{{"input", times}, {"output", translations}}}},
                         {"channels", {{{"sampler", 0}, {"target", {{"node", 0}, {"path", "translation"}}}}}}}};
  folder.write("model.glb", glb());
  const auto depth_in = [&](const std::string& file) {
    float depth = 0;
    folder.read(file).copy(reinterpret_cast<char*>(&depth), sizeof(depth), 128);
    return depth;
  };
  const std::string render = "render model.glb --size 1x1 --eye 0,0,1 ";
  REQUIRE(run(render + "--fps 10 --depth d%d.npy") == 0);
  REQUIRE(run(render + "--animation away --time 0.2 --depth one.npy") == 0);
  CHECK(depth_in("d3.npy") - depth_in("d0.npy") == doctest::Approx(3));
  CHECK(depth_in("one.npy") == depth_in("d2.npy"));
  REQUIRE(run(render + "--turntable 2 --depth t%d.npy") == 0);
  CHECK((depth_in("t0.npy") > 0 && depth_in("t1.npy") == 0));  // the back of the square is not drawn
  CHECK(run("info model.glb") == 0);
  CHECK(contains(out, "0: away (0.3 s)"));
  CHECK(run("info model.glb --limits texels=9,triangles=1") == 1);
}

TEST_CASE_FIXTURE(Command, "bench prints the statistics of one frame for each pose") {
  REQUIRE(run("bench model.glb --camera-path walk.txt --size 64x64 --shading none") == 0);
  const Json frames = Json::parse(out)["frames"];
  REQUIRE(frames.size() == 3);
  CHECK(frames[2]["ms"].get<double>() > 0);
  CHECK(frames[2]["triangles_drawn"] == 2);
  CHECK(frames[2]["samples_shaded"] == 0);
}

TEST_CASE_FIXTURE(Command, "info reports the file's contents, and replaces control characters in names") {
  REQUIRE(run("info model.glb --json") == 0);
  const Json report = Json::parse(out);
  CHECK((report["triangles"] == 2 && report["vertices"] == 4 && report["cameras"][0] == "front\x1b"));
  CHECK(report["bounds"]["min"] == Json{-1, -1, -1});
  REQUIRE(run("info model.glb") == 0);
  CHECK(contains(out, "triangles  2\n"));
  CHECK(contains(out, "0: front?\n"));
}

TEST_CASE_FIXTURE(Command, "a usage error exits with 2 and a failure with 1, and each prints one line") {
  folder.write("a.png", "earlier");
  folder.write("bad.txt", "0 0 1 0 0 0\n0 0 1 0 zero 0\n");
  const std::string render = "render model.glb -o a.png ";
  const std::vector<std::tuple<std::string, int, std::string>> cases{
      {"", 2, "subcommand"},
      {"render model.glb", 2, "-o"},
      {"render model.glb -o a.tif", 2, ".png"},
      {"bench model.glb", 2, "--camera-path"},
      {render + "--size 16385x1", 2, "16384"},
      {render + "--eye 1,2", 2, "--eye"},
      {render + "--fov 180", 2, "field of view"},
      {render + "--near 5 --far 1", 2, "far depth"},
      {render + "--msaa 2", 2, "1|4"},
      {render + "--bounces 33", 2, "0 to 32"},
      {render + "--thresholds 1,2,3,4,5", 2, "one to four"},
      {render + "--attention 2,0", 2, "--attention"},
      {render + "--sampled a.png", 2, "same file"},
      {render + "--shading none", 2, "--depth"},
      {render + "--camera back", 2, "back"},
      {render + "--sparkle on", 2, "--sparkle"},
      {render + "--camera-path walk.txt", 2, "%04d"},
      {render + "--camera-path bad.txt", 1, "bad.txt: line 2: 'zero'"},
      {render + "--environment gone.hdr", 1, "gone.hdr"},
      {render + "--intrinsics 9,9,4,4 --distortion 0.1,0,0", 2, "four, five or eight"},
      {render + "--extrinsics 1,0,0,0,0,1,0,0,0,0,-1,0", 2, "mirror"},
      {render + "--label-map bad.txt", 1, "bad.txt"},
      {render + "--world-up 0,0,0", 2, "--world-up"},
      {render + "--timeout 0", 2, "--timeout"},
      {render + "--samples 0", 2, "--samples"},
      {"render gone.glb -o a.png", 1, "gone.glb"},
      {"render model.glb --size 1x1 -o gone/a.png", 1, "gone/a.png"}};
  for (const auto& [arguments, code, word] : cases) {
    const int got = run(arguments);
    CAPTURE(err);
    CHECK(got == code);
    CHECK(contains(err, word));
    CHECK(std::ranges::count(err, '\n') == 1);
  }
  CHECK(folder.read("a.png") == "earlier");
}

TEST_CASE_FIXTURE(Command, "help lists the options, and the demo scene renders with no warning") {
  CHECK(run("render --help") == 0);
  CHECK(contains(out, "--camera-path"));
  CHECK(run("render '" TESSERA_DEMO_SCENE "' --camera 0 --size 64x36 --background transparent -o demo.png") == 0);
  CHECK(err.empty());
  CHECK(read_png(folder / "demo.png")(32, 24).a == 255);
}

TEST_CASE_FIXTURE(Command, "a camera path supports reuse, dynamic resolution, forwarding and balancing") {
  std::string path;
  for (int i = 0; i < 12; ++i) path += std::to_string(0.03 * i) + " 0 0 " + std::to_string(0.03 * i) + " 0 -1\n";
  folder.write("slide.txt", path);
  const std::string walk = " model.glb --camera-path slide.txt --size 150x90 ";
  const auto frames = [&](const std::string& options) {
    REQUIRE(run("bench" + walk + options) == 0);
    return Json::parse(out)["frames"];
  };
  const Json approximated = frames("--reuse on --dynamic-resolution on");
  CHECK((approximated[0]["cut"] == true && approximated[1]["cut"] == false && approximated[1]["pixels_reused"] > 0));
  CHECK(approximated[1]["drawn_size"] == Json{100, 60});
  CHECK(frames("--reuse on --reuse-light none")[1]["pixels_reused"] == 0);
  CHECK(frames("--reuse on --reuse-light none --reuse-targets normal")[1]["pixels_reused"] > 0);
  CHECK(frames("--dynamic-resolution on --min-psnr 100")[1]["drawn_size"] == Json{150, 90});
  CHECK(frames("--frame-time 0.000001")[11]["rung"] > 0);

  CHECK(run("render" + walk + "-o f%d.png --intermediate half%d.png --deadline 1000") == 0);
  CHECK(!exists(folder / "half0.png"));
  const Image<Rgba8> last = read_png(folder / "f11.png");
  CHECK(compare(read_png(folder / "half11.png"), last).psnr > compare(read_png(folder / "f10.png"), last).psnr + 3);
  CHECK(run("render" + walk + "-o f%d.png --intermediate half.png") == 2);
  CHECK(run("render model.glb -o f.png --intermediate half.png") == 2);
  CHECK(run("render model.glb -o f.png --reuse-light all") == 2);
  CHECK(run("render" + walk + "-o f%d.png --reuse on --region 0,0,9,9") == 2);
}

}  // namespace
}  // namespace tessera::test
