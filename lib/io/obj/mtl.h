#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "io/loader.h"

namespace tessera::obj {

// A texture statement.
struct MapStatement {
  std::vector<std::string> files;  // guesses, the best first
  std::filesystem::path folder;    // of the MTL file, relative to the model
  UvTransform transform{};
  bool clamp = false;
  float strength = 1;  // of a bump map
};

// A material as an MTL file has it. Keywords are in lower case.
struct MtlMaterial {
  std::map<std::string, Color, std::less<>> values;  // a single number is in all three
  std::map<std::string, MapStatement, std::less<>> maps;
};

// Adds its textures to the scene.
Material mtl_to_pbr(const std::string& name, const MtlMaterial& mtl, Material fallback, Loader& loader);

// The materials of an OBJ file. Each is added to the scene when it is first used.
class Materials {
 public:
  Materials(Loader& loader, bool vertex_colors) : loader_(loader), vertex_colors_(vertex_colors) {}

  // `list` is all that follows mtllib: one name, or several.
  void read_libraries(const std::string& list);

  // A plain one, for a name that is empty or that no library has.
  MaterialId get(const std::string& name);

 private:
  bool read_library(const std::string& name, std::string& cause);
  void parse(std::string text, const std::filesystem::path& file);

  Loader& loader_;
  bool vertex_colors_, library_missing_ = false;
  std::set<std::string> libraries_;
  std::map<std::string, MtlMaterial> defined_;
  std::map<std::string, MaterialId> added_;
};

}  // namespace tessera::obj
