// The fixture of the command's tests.
#pragma once

#include <sys/wait.h>

#include <cstdlib>

#include "support/files.h"
#include "support/scenes.h"

namespace tessera::test {

// Runs the command in a folder that holds model.glb and a camera path of three poses.
struct Command : Model {
  Command() {
    json["cameras"] =
        Json::parse(R"([{"name": "front\u001b", "type": "perspective", "perspective": {"yfov": 2, "znear": 0.1}}])");
    json["scenes"][0]["nodes"].push_back(1);
    json["nodes"].push_back({{"camera", 0}});
    material() = Json::parse(R"({"pbrMetallicRoughness": {"metallicFactor": 0, "baseColorFactor": [1, 0.2, 0.1, 1]}})");
    scene = load();
    folder.write("walk.txt", "\xef\xbb\xbf# eye, target\r\n0 0 1 0 0 0\r\n\r\n0,0,2, 0,0,0\r\n0\t0\t+3e0\t0 0 0");
  }

  int run(const std::string& arguments) {
    const int status = std::system(
        ("cd '" + (folder / "").string() + "' && " + variables + " " TESSERA_COMMAND " " + arguments + " >out 2>err")
            .c_str());
    out = folder.read("out");
    err = folder.read("err");
    return WEXITSTATUS(status);
  }

  Image<Rgba8> render_png(const std::string& options) {
    CHECK(run("render model.glb -o a.png " + options) == 0);
    CHECK((out + err).empty());
    return read_png(folder / "a.png");
  }

  [[nodiscard]] Image<Rgba8> expected(const Camera& camera, const Settings& settings) const {
    return renderers()[0].render(scene, camera, settings).color;
  }

  Scene scene;
  std::string variables;  // Assignments to environment variables, for the shell.
  std::string out, err;
};

}  // namespace tessera::test
