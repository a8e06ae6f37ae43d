// Which files an untrusted model can access, and the resource limits of a load.
#include <sys/stat.h>

#include "support/files.h"
#include "support/inline_models.h"

namespace tessera::test {
namespace {

namespace fs = std::filesystem;

// The model upload/model/a.obj. Each test chooses the path of its one texture.
struct Upload {
  Upload() {
    fs::create_directories(folder / "upload/model/maps");
    folder.write("upload/model/a.obj", "mtllib a.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  }

  bool finds(const std::string& name) {
    folder.write("upload/model/a.mtl", "newmtl m\nmap_Kd " + name);
    warning.clear();
    options.on_warning = [this](const std::string& message) { warning = message; };
    return load(folder / "upload/model/a.obj", options).counts().textures == 1;
  }

  void put(const std::string& name) const { folder.write(name, png_of(four_colors())); }

  Folder folder;
  LoadOptions options;
  std::string warning;
};

TEST_CASE_FIXTURE(Upload, "a texture is found under the kinds of path that exporters write") {
  put("upload/model/maps/Wood Grain.png"), put("upload/model/\xd0\xb4\xd1\x83\xd0\xb1.png"), put("upload/shared.png");
  for (const char* name : {"maps/Wood Grain.png", R"(.\MAPS\wood grain.PNG)", R"(C:\Users\me\maps\Wood Grain.png)",
                           "\"/home/me/maps/Wood Grain.png\"", "\xe4\xf3\xe1.png", "../shared.png"}) {
    CAPTURE(name);
    CHECK(finds(name));
  }
  CHECK_FALSE(finds("gone.png"));
  CHECK(contains(warning, "'gone.png' was not found"));
  options.strict = true;
  CHECK(contains(message_of<FileError>([&] { finds("gone.png"); }), "gone.png"));
}

TEST_CASE_FIXTURE(Upload,
                  "absolute paths are not followed, and only some file types are read outside the model's folder") {
  put("private.png"), put("upload/private.txt");
  CHECK_FALSE(finds((folder / "private.png").string()));
  CHECK_FALSE(finds("file://" + (folder / "private.png").string()));
  CHECK_FALSE(finds("../private.txt"));
  CHECK(contains(warning, "outside the model's folder"));
  fs::create_symlink("../private.txt", folder / "upload/model/link.png");
  CHECK_FALSE(finds("link.png"));
  REQUIRE(mkfifo((folder / "upload/model/pipe.png").c_str(), 0600) == 0);
  CHECK_FALSE(finds("pipe.png"));
  CHECK(contains(warning, "not a regular file"));
}

TEST_CASE_FIXTURE(Upload, "LoadOptions::root confines a load, even through symbolic links") {
  put("private.png"), put("upload/shared.png");
  fs::create_directory_symlink("../..", folder / "upload/model/up");
  CHECK(finds("up/private.png"));
  options.root = folder / "upload/";
  CHECK(finds("../shared.png"));
  CHECK_FALSE(finds("../../private.png"));
  CHECK_FALSE(finds("up/private.png"));
  CHECK(contains(warning, "outside the root"));
  options.root = folder / "upload/model/maps";
  CHECK(contains(message_of<FileError>([&] { finds("a.png"); }), "outside the root"));
}

TEST_CASE_FIXTURE(Upload, "each load limit is enforced, and the error names it") {
  put("upload/model/t.png");
  const std::vector<std::pair<LoadLimits, std::string>> cases{{{.bytes = 80}, "bytes"},
                                                              {{.vertices = 2}, "vertices"},
                                                              {{.triangles = 0}, "triangles"},
                                                              {{.instances = 0}, "instances"},
                                                              {{.texels = 3}, "texels"}};
  for (const auto& [limits, name] : cases) {
    options.limits = limits;
    CHECK(contains(message_of<FileError>([&] { finds("t.png"); }), "more " + name + " than the limit"));
  }
  options.limits = {.vertices = 3, .triangles = 1, .instances = 1, .texels = 4};
  CHECK(finds("t.png"));
}

}  // namespace
}  // namespace tessera::test
