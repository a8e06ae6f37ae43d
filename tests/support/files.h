// Temporary input files for the tests, and readers for the files that the tests write.
#pragma once

#include <tessera/tessera.h>

#include <filesystem>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

namespace tessera::test {

using Json = nlohmann::json;

// A temporary folder. The destructor removes it with all of its contents.
class Folder {
 public:
  Folder();
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder();

  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }
  std::filesystem::path write(const std::string& name, const std::string& content) const;
  [[nodiscard]] std::string read(const std::string& name) const;
  [[nodiscard]] std::size_t file_count() const;

 private:
  std::filesystem::path path_;
};

Image<Rgba8> read_png(const std::filesystem::path& file);

// A glTF model that a test can edit. It starts as the unit square with texture coordinates, one unit in front of the
// origin, in an unlit white material. Accessors 0, 1 and 2 are its positions, texture coordinates and indices.
class Model {
 public:
  Model();

  // Appends a buffer view, and returns its index.
  int view(const std::string& bytes);

  // Appends a buffer view and an accessor, and returns the accessor's index.
  template <class T>
  int accessor(const std::vector<T>& values, int width, bool normalized = false) {
    const int type = std::is_floating_point_v<T> ? 5126
                     : sizeof(T) == 4            ? 5125
                                                 : 5118 + 2 * static_cast<int>(sizeof(T)) + std::is_unsigned_v<T>;
    json["accessors"].push_back({{"bufferView", view(bytes_of(values))},
                                 {"componentType", type},
                                 {"normalized", normalized},
                                 {"count", values.size() / width},
                                 {"type", width == 1 ? "SCALAR" : "VEC" + std::to_string(width)}});
    return static_cast<int>(json["accessors"].size()) - 1;
  }

  // Appends an image in a buffer view and a texture, and returns a glTF `textureInfo` for the texture.
  Json texture(const Image<Rgba8>& image, const std::string& extension = ".png");

  template <class T>
  static std::string bytes_of(const std::vector<T>& values) {
    return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
  }

  Json& primitive() { return json["meshes"][0]["primitives"][0]; }
  Json& material() { return json["materials"][0]; }

  [[nodiscard]] std::string glb() const;

  // Writes the model as model.glb and loads that file.
  Scene load();

  Json json;
  std::string binary;
  std::vector<std::string> warnings;
  Folder folder;
};

}  // namespace tessera::test
