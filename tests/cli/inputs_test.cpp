// The command's text inputs, the protection of its inputs, and its limits.
#include <cmath>

#include "cli/command.h"

namespace tessera::test {
namespace {

// Returns the depth at the centre of each frame, from a path along +Z. It is empty after a failure.
std::vector<float> path_depths(Command& command, const std::string& path) {
  command.folder.write("path.csv", path);
  std::vector<float> depths;
  if (command.run("render model.glb --camera-path path.csv --size 1x1 --depth d%d.npy") != 0) return depths;
  for (std::string file; exists(command.folder / (file = "d" + std::to_string(depths.size()) + ".npy"));) {
    command.folder.read(file).copy(reinterpret_cast<char*>(&depths.emplace_back()), sizeof(float), 128);
    depths.back() = std::round(depths.back() * 1024) / 1024;
    std::filesystem::remove(command.folder / file);
  }
  return depths;
}

TEST_CASE_FIXTURE(Command, "a spreadsheet's error value in a camera path is an error that names the line") {
  for (const char* line :
       {"#DIV/0!,0,3,0,0,0", "#N/A", "#REF! 0 3 0 0 0 # note", "\"#VALUE!\",\"0\",3,0,0,0",
        "#NAME?\t#NAME?\t3\t0\t0\t0", "0,0,#NUM!,0,0,0", "#NV;0;3,5;0;0;0", "#¡DIV/0!,0,3,0,0,0", "#PUUTTUU!;0;3;0;0;0",
        "#ЗНАЧ!;0;3;0;0;0", "Err:502,0,3,0,0,0", "###,0,3,0,0,0", "#####;0,5;3;0;0;0", "### ### ### ### ### ###"}) {
    CAPTURE(std::string(line));
    CHECK(path_depths(*this, std::string("0,0,1,0,0,0\n") + line + "\n0,0,2,0,0,0\n").empty());
    CHECK((contains(err, "path.csv: line 2: ") && contains(err, "error value")));
  }
}

TEST_CASE_FIXTURE(Command, "comments in a camera path are skipped, whatever they resemble") {
  CHECK(path_depths(*this,
                    "########\n### Walk ###\n#X,Y,Z,TX,TY,TZ\n#0,0,9,0,0,0\n# 0 0 9 0 0 0\n### 0 0 9 0 0 0\n"
                    "#TODO!\n#N/A marks a gap\n\"# eye, target\",,,,,\n# # # # # #\n#WP1 0 0 9 0 0 0\n"
                    "0 0 1 0 0 0#FIRST!\n0 0 2 0 0 0 # it's 1,5\n") == std::vector<float>{2, 3});
}

TEST_CASE_FIXTURE(Command, "a camera path may have quoted numbers and decimal commas, unless they are ambiguous") {
  CHECK(
      path_depths(*this, "sep=;\n\"0\",\"0\",\"1.5\",\"0\",\"0\",\"0\"\n,,,,,\n0;0;2,5;0;0;0\n0,0,\"3,125\",0,0,0\n") ==
      std::vector<float>{2.5f, 3.5f, 4.125f});
  CHECK(path_depths(*this, "0;0;1;0;0;0\n0;0;1,250;0;0;0\n").empty());
  CHECK(contains(err, "line 2: '1,250'"));
  CHECK(path_depths(*this, "0;0;1,5;0;0;0\n0;0;1.250;0;0;0\n").empty());
  CHECK(contains(err, "line 2: '1.250'"));
  CHECK(path_depths(*this, "0;;1,5;0;0;0\n").empty());
}

TEST_CASE_FIXTURE(Command, "a label may be any JSON number that is whole") {
  json["nodes"][0]["name"] = "cup";
  folder.write("model.glb", glb());
  const auto run_with = [&](const std::string& label) {
    folder.write("labels.json", "{\"cup\": " + label + "}");
    return run("render model.glb --size 1x1 --labels l.npy --label-map labels.json");
  };
  for (const char* label : {"3.0", "0.3e1", "\"3\""}) {
    CHECK(run_with(label) == 0);
    CHECK(folder.read("l.npy").substr(128) == bytes_of<std::uint32_t>({3}));
  }
  for (const char* label : {"3.5", "-1.0", "4294967296.0", "1e999", "true"}) CHECK(run_with(label) == 1);
}

TEST_CASE_FIXTURE(Command, "an output that is an input or a folder is refused before anything is written") {
  folder.write("m.obj", "mtllib m.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n");
  folder.write("m.mtl", "newmtl a\nmap_Kd t2.png\nnewmtl unused\nmap_Ka spare.png\n");
  json["images"] = {{{"uri", "spare.png"}}, {{"uri", 7}}};
  folder.write("model.glb", glb());
  folder.write("labels.json", "{}");
  for (const char* file : {"t2.png", "spare.png", "sky.png", "n.preview.png"})
    save(Image<Rgba8>({2, 1}), folder / file);
  for (const auto& [target, link] :
       {std::pair{"m.obj", "obj.png"}, {"m.mtl", "mtl.png"}, {"walk.txt", "walk1.png"}, {"labels.json", "labels.png"}})
    std::filesystem::create_symlink(target, folder / link);
  std::filesystem::create_hard_link(folder / "t2.png", folder / "hard.png");
  std::filesystem::create_directory(folder / "dir2.png");
  REQUIRE(run("info m.obj") == 0);
  const std::size_t files = folder.file_count();

  for (const char* options :
       {"-o t2.png", "-o spare.png", "--depth dir2.png/../t2.png", "-o hard.png", "-o obj.png", "-o mtl.png",
        "-o t%d.png --turntable 3", "-o t2.png --skip-existing on", "-o f%d.png --intermediate t%d.png --turntable 3",
        "-o walk%d.png --camera-path walk.txt", "-o labels.png --label-map labels.json",
        "-o ./sky.png --environment sky.png", "--normals n.npy --previews on --environment n.preview.png"}) {
    CAPTURE(std::string(options));
    CHECK(run(std::string("render m.obj --size 4x4 ") + options) == 2);
    CHECK(contains(err, "would overwrite an input"));
  }
  CHECK(run("render model.glb -o spare.png") == 2);
  CHECK(run("compare sky.png t2.png -o hard.png") == 2);
  CHECK(run("render m.obj --size 4x4 -o dir%d.png --turntable 3") == 1);
  CHECK(contains(err, "dir2.png: cannot be written: it is a folder"));
  CHECK(folder.file_count() == files);
  CHECK(folder.read("t2.png") == folder.read("sky.png"));
}

TEST_CASE_FIXTURE(Command, "frames, environments and compared images have limits") {
  save(Image<Rgba8>({64, 32}), folder / "sky.png");
  for (const char* arguments :
       {"render model.glb -o %d.png --turntable 1000001",
        "render model.glb -o %d.png --turntable 99999999999999999999999",
        "render model.glb -o a.png --environment sky.png --limits texels=2000",
        "compare sky.png sky.png --limits texels=2000", "info model.glb --limits instanced_triangles=1"}) {
    CAPTURE(std::string(arguments));
    CHECK(run(arguments) == 1);
    CHECK(contains(err, "limit"));
  }
  CHECK(run("compare sky.png sky.png --limits texels=2048") == 0);
}

TEST_CASE_FIXTURE(Command, "a timeout that has passed is a failure, and a distant one changes nothing") {
  const Image<Rgba8> image = render_png("--size 9x9");
  CHECK(render_png("--size 9x9 --timeout 1e300") == image);
  for (const char* arguments : {"render model.glb -o late.png", "info model.glb", "compare a.png a.png -o late.png"}) {
    CHECK(run(arguments + std::string(" --timeout 1e-9")) == 1);
    CHECK(contains(err, "time ran out"));
  }
  CHECK_FALSE(exists(folder / "late.png"));
}

TEST_CASE_FIXTURE(Command, "a damaged texture gives one warning, and only when it is decoded") {
  folder.write("m.obj", "mtllib m.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n");
  folder.write("m.mtl", "newmtl a\nmap_Kd t.jpg\n");
  save(Random(1).image({64, 64}), folder / "t.jpg");
  folder.write("t.jpg", folder.read("t.jpg").substr(0, 1000));
  CHECK((run("info m.obj") == 0 && !contains(out, "t.jpg")));
  CHECK((run("info m.obj --check-images on") == 0 && contains(out, "t.jpg")));
  CHECK((run("render m.obj --size 4x4 --depth d.npy") == 0 && err.empty()));
  for (const char* options : {"", "--check-images on"}) {
    CHECK(run(std::string("render m.obj --size 4x4 -o %d.png --turntable 3 ") + options) == 0);
    CHECK((contains(err, "warning") && contains(err, "t.jpg") && std::ranges::count(err, '\n') == 1));
  }
  CHECK(run("render m.obj --size 4x4 --depth d.npy --strict on") == 1);
}

}  // namespace
}  // namespace tessera::test
