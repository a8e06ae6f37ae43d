#include "support/files.h"

#include <doctest/doctest.h>
#include <png.h>

#include <cstdlib>
#include <fstream>
#include <sstream>

namespace tessera::test {

namespace fs = std::filesystem;

Folder::Folder() {
  std::string name = fs::temp_directory_path() / "tessera-test-XXXXXX";
  REQUIRE(mkdtemp(name.data()) != nullptr);
  path_ = name;
}

Folder::~Folder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

fs::path Folder::write(const std::string& name, const std::string& content) const {
  fs::create_directories((path_ / name).parent_path());
  std::ofstream(path_ / name, std::ios::binary) << content;
  return path_ / name;
}

std::string Folder::read(const std::string& name) const {
  return (std::ostringstream() << std::ifstream(path_ / name, std::ios::binary).rdbuf()).str();
}

std::size_t Folder::file_count() const { return std::distance(fs::directory_iterator(path_), {}); }

Image<Rgba8> read_png(const fs::path& file) {
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  REQUIRE(png_image_begin_read_from_file(&png, file.c_str()) != 0);
  png.format = PNG_FORMAT_RGBA;
  Image<Rgba8> image({static_cast<int>(png.width), static_cast<int>(png.height)});
  REQUIRE(png_image_finish_read(&png, nullptr, image.pixels().data(), 0, nullptr) != 0);
  return image;
}

Model::Model()
    : json(Json::parse(R"({
        "asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0, "translation": [0, 0, -1]}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "indices": 2, "material": 0}]}],
        "materials": [{"extensions": {"KHR_materials_unlit": {}}}]})")) {
  accessor<float>({-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0}, 3);
  accessor<float>({0, 1, 1, 1, 1, 0, 0, 0}, 2);
  accessor<std::uint16_t>({0, 1, 2, 0, 2, 3}, 1);
}

int Model::view(const std::string& bytes) {
  json["bufferViews"].push_back({{"buffer", 0}, {"byteOffset", binary.size()}, {"byteLength", bytes.size()}});
  binary += bytes + std::string((4 - bytes.size() % 4) % 4, '\0');
  json["buffers"][0]["byteLength"] = binary.size();
  return static_cast<int>(json["bufferViews"].size()) - 1;
}

Json Model::texture(const Image<Rgba8>& image, const std::string& extension) {
  save(image, folder / ("texture" + extension));
  const int bytes = view(folder.read("texture" + extension));
  json["images"].push_back({{"bufferView", bytes}});
  json["textures"].push_back({{"source", json["images"].size() - 1}});
  return {{"index", json["textures"].size() - 1}};
}

std::string Model::glb() const {
  const auto word = [](std::size_t value) { return bytes_of<std::uint32_t>({static_cast<std::uint32_t>(value)}); };
  std::string text = json.dump();
  text.resize((text.size() + 3) / 4 * 4, ' ');
  const std::string chunks = word(text.size()) + "JSON" + text + word(binary.size()) + "BIN" + '\0' + binary;
  return "glTF" + word(2) + word(12 + chunks.size()) + chunks;
}

Scene Model::load() {
  warnings.clear();
  return tessera::load(folder.write("model.glb", glb()),
                       {.on_warning = [&](const std::string& text) { warnings.push_back(text); }});
}

}  // namespace tessera::test
