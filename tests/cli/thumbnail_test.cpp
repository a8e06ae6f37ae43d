// `tessera thumbnail`, for one model and in bulk.
#include <sys/stat.h>

#include "cli/command.h"

namespace tessera::test {
namespace {

int count_lines(const std::string& text) { return static_cast<int>(std::ranges::count(text, '\n')); }

struct Shop : Command {
  void stock(const std::string& name) const {
    create_directories((folder / name).parent_path());
    folder.write(name, glb());
  }
  [[nodiscard]] Json report() const { return Json::parse(folder.read("r.json")); }
};

TEST_CASE_FIXTURE(Shop, "the command gives the library's thumbnail, and so does render with the same options") {
  ThumbnailOptions options{.view = {-20, 35}, .clay = true};
  options.settings.size = {64, 48};
  options.settings.edges = Edges{};
  const std::string look = " model.glb --size 64x48 --azimuth -20 --elevation 35 --clay --edges on -o a.png";
  CHECK(run("thumbnail" + look) == 0);
  CHECK(err.empty());
  const Image<Rgba8> picture = read_png(folder / "a.png");
  CHECK(picture == renderers()[0].thumbnail(scene, options).color);

  // The help states each default that differs.
  const auto defaults_of = [&](const std::string& subcommand) {
    CHECK(run(subcommand + " --help") == 0);
    std::map<std::string, std::string> defaults;
    for (std::size_t end = 0; (end = out.find("]\n", end + 1)) != std::string::npos;) {
      const std::size_t name = out.rfind("\n  --", end) + 3, value = out.rfind('[', end) + 1;
      defaults[out.substr(name, out.find(' ', name) - name)] = out.substr(value, end - value);
    }
    return defaults;
  };
  std::string preset;
  std::map<std::string, std::string> of_render = defaults_of("render");
  for (const auto& [name, value] : defaults_of("thumbnail")) {
    if (name != "--jobs" && of_render[name] != value) preset.append(" ").append(name).append(" ").append(value);
  }
  CHECK(run("render" + preset + look) == 0);
  CHECK(read_png(folder / "a.png") == picture);

  CHECK(run("thumbnail model.glb --sheet on --size 20x20 -o a.png") == 0);
  options = {};
  options.settings.size = {20, 20};
  CHECK(read_png(folder / "a.png") == renderers()[0].thumbnail_sheet(scene, options));
}

TEST_CASE_FIXTURE(Shop, "a bad file, a limit and an empty folder each cost one line, and stop no other model") {
  stock("in/a.glb"), stock("in/deep/z.GLB"), stock("in/.hidden/b.glb");
  folder.write("in/broken.stl", "solid a\nendsolid a\n");
  folder.write("in/large.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3\nf 1 2 4\nf 1 3 4\n");
  folder.write("in/notes.txt", "");
  create_directories(folder / "empty");
  mkfifo((folder / "in/pipe.obj").c_str(), 0600);
  for (const char* jobs : {"1", "2"}) {
    remove_all(folder / "pictures");
    CHECK(run("thumbnail missing.glb empty in --size 8x8 --limits triangles=2 -o 'pictures/{name}.png' --report r.json "
              "--jobs " +
              std::string(jobs)) == 1);
    CHECK(count_lines(err) == 5);  // The empty model has a warning too.
    for (const char* part : {"missing.glb: ", "empty: ", "in/broken.stl: ", "in/large.obj: ", "limit"})
      CHECK(contains(err, part));
    CHECK(exists(folder / "pictures/a.png"));
    CHECK(exists(folder / "pictures/z.png"));
    CHECK(report()["rendered"] == 2);
    CHECK(report()["failed"] == 4);
    CHECK(report()["models"][2]["files"] == Json{"pictures/a.png"});
    CHECK(contains(report()["models"][5]["error"], "limit"));
  }
}

TEST_CASE_FIXTURE(Shop, "models with one name get different pictures, and names are never taken for placeholders") {
  for (const char* name :
       {"in/x/cup.glb", "in/y/cup.glb", "in/pot.glb", "in/Pot.gltf", "in/50%d {name}.glb", "in/\xff\n.glb"})
    stock(name);
  CHECK(run("thumbnail in in/pot.glb --size 8x8 --turntable 2 -o 'o/{name}-%d.png' --report r.json") == 0);
  for (const std::string name : {"x-cup.glb", "y-cup.glb", "pot.glb", "Pot.gltf", "50%d {name}", "\xff\n"})
    CHECK(exists(folder / ("o/" + name + "-1.png")));
  CHECK(report()["rendered"] == 6);
  CHECK(run("thumbnail in -o one.png") == 2);
  CHECK(contains(err, "{name}"));
  for (const std::string mistake : {"--depth d.npy", "--fov 200", "--turntable 3", "--turntable 3 -o '{name}%d.png'"})
    CHECK(run("thumbnail in -o '{name}.png' " + mistake) == 2);
  CHECK(run("thumbnail in -o '{name}.png' --environment none.hdr") == 1);
  CHECK(count_lines(err) == 1);
}

TEST_CASE_FIXTURE(Shop, "--skip-existing renders only what is missing, and does not even read the other models") {
  stock("a.glb"), stock("b.glb");
  const std::string command =
      "thumbnail a.glb b.glb --size 8x8 --turntable 3 -o '{name}.gif' --skip-existing --report r.json";
  CHECK(run(command) == 0);
  folder.write("a.glb", "no model any more");
  remove(folder / "b.gif");
  CHECK(run(command) == 0);
  CHECK(report()["models"][0]["status"] == "skipped");
  CHECK(report()["models"][1]["status"] == "rendered");
  CHECK(report()["models"][1]["files"] == Json{"b.gif"});
}

TEST_CASE_FIXTURE(Shop, "no model's picture replaces another's texture, or is taken to be that texture") {
  stock("w/wood.glb");
  folder.write("w/table.obj", "mtllib t.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n");
  folder.write("w/t.mtl", "newmtl a\nmap_Kd wood.png\n");
  save(Image<Rgba8>({2, 2}, {9, 9, 9, 255}), folder / "w/wood.png");
  const std::string texture = folder.read("w/wood.png");
  for (const std::string skip : {"on", "off"}) {
    CHECK(run("thumbnail w --size 8x8 -o 'w/{name}.png' --skip-existing " + skip) == 1);
    CHECK(contains(err, "w/wood.glb: the output w/wood.png would overwrite an input"));
    CHECK(folder.read("w/wood.png") == texture);
    CHECK(exists(folder / "w/table.png"));
  }
}

TEST_CASE_FIXTURE(Shop, "a short jump in a long animation stays in the picture") {
  const int times = accessor(std::vector<float>{0, 4.9f, 5, 5.1f, 10}, 1),
            places = accessor(std::vector<float>{0, 0, 0, 0, 0, 0, 0, 9, 0, 0, 0, 0, 0, 0, 0}, 3);
  json["animations"] = {{{"samplers", {{{"input", times}, {"output", places}}}},
                         {"channels", {{{"sampler", 0}, {"target", {{"node", 0}, {"path", "translation"}}}}}}}};
  stock("hop.glb");
  CHECK(run("thumbnail hop.glb --fps 10 --size 16x16 --mode raster --ground off -o %d.png") == 0);
  CHECK(read_png(folder / "50.png") != Image<Rgba8>({16, 16}, {255, 255, 255, 255}));
}

TEST_CASE_FIXTURE(Shop, "render puts a sequence on a sheet") {
  CHECK(run("render model.glb --size 9x7 --camera-path walk.txt -o %d.png") == 0);
  const std::vector frames{read_png(folder / "0.png"), read_png(folder / "1.png"), read_png(folder / "2.png")};
  const Image<Rgba8> sheet = render_png("--size 9x7 --camera-path walk.txt --sheet on");
  REQUIRE(sheet.size() == Size{27, 7});
  CHECK(count_pixels({27, 7}, [&](int x, int y) { return sheet(x, y) != frames[x / 9](x % 9, y); }) == 0);
  CHECK(run("render model.glb --sheet on --eye 0,0,1 -o a.png") == 2);
  CHECK(run("render model.glb --sheet on -o a.exr") == 2);
}

}  // namespace
}  // namespace tessera::test
