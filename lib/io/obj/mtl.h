// MTL material libraries.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "io/loader.h"

namespace tessera::obj {

// A texture map statement, such as map_Kd.
struct MapStatement {
  std::vector<std::string> files;  // candidate file names, the most likely first
  std::filesystem::path folder;    // the MTL file's folder, relative to the model
  UvTransform transform{};
  bool clamp = false;
  float strength = 1;  // the bump multiplier, from the -bm option
};

// The statements of one material in an MTL file, by lower-case keyword.
struct MtlMaterial {
  std::map<std::string, Color, std::less<>> values;  // a scalar is stored in all three channels
  std::map<std::string, MapStatement, std::less<>> maps;
};

// Converts an MTL material to metallic-roughness, and adds its textures to the scene. `fallback` supplies the defaults.
Material mtl_to_pbr(const std::string& name, const MtlMaterial& mtl, Material fallback, Loader& loader);

// The materials of an OBJ file. Each material is added to the scene on first use.
class Materials {
 public:
  Materials(Loader& loader, bool vertex_colors) : loader_(loader), vertex_colors_(vertex_colors) {}

  // `list` is the text after mtllib: one file name, or several.
  void read_libraries(const std::string& list);

  // Returns the named material, or a fallback material if the name is empty or no library defines it.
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
