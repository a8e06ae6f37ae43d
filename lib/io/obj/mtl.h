// MTL material libraries.
#pragma once

#include <deque>
#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "io/loader.h"
#include "io/obj/mtl_textures.h"
#include "io/source.h"

namespace tessera::obj {

// A texture map statement, such as map_Kd.
struct MapStatement {
  std::vector<std::string> files;  // candidate file names, the most likely first
  UvTransform transform{};
  bool clamp = false;
  float strength = 1;  // the bump multiplier, from the -bm option
};

// What the materials of one MTL file have in common.
struct MtlLibrary {
  std::filesystem::path folder;  // relative to the model
  // Set if Blender wrote the file from physically based materials. It is the Ns that stands for a roughness of 0.
  std::optional<float> blender_max_exponent;
};

// The statements of one material in an MTL file, by lower-case keyword.
struct MtlMaterial {
  const MtlLibrary* library = nullptr;
  std::map<std::string_view, Color> values{};  // a scalar is stored in all three channels
  std::map<std::string_view, MapStatement> maps{};
  MaterialId converted{};  // set once a face uses the material
};

// Converts an MTL material to metallic-roughness, and adds its textures to the scene. `fallback` supplies the defaults.
Material mtl_to_pbr(const std::string& name, const MtlMaterial& mtl, Material fallback, MtlTextures& textures,
                    Loader& loader);

// The materials of an OBJ file. Each material is added to the scene on first use.
class Materials {
 public:
  Materials(const Source& obj_file, bool vertex_colors, Loader& loader);

  // `list` is the text after mtllib: one file name, or several.
  void read_libraries(const std::string& list);

  // Returns the named material, or a fallback material if the name is empty or no library defines it.
  MaterialId get(const std::string& name);

 private:
  bool read_library(const std::string& name, std::string& cause);
  void parse(std::string text, const std::filesystem::path& file);

  Loader& loader_;
  MtlTextures textures_;
  std::optional<double> blender_version_;  // from the OBJ file's header
  bool vertex_colors_, library_missing_ = false;
  std::set<std::string> lists_seen_, files_read_;
  std::deque<MtlLibrary> libraries_;
  std::map<std::string, MtlMaterial> defined_;
  std::map<std::string, MaterialId> added_;
};

}  // namespace tessera::obj
