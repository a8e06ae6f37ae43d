// In a build without the optional libraries, each feature that needs one throws an error that names the library.
#include <tessera/tessera.h>

#include <fstream>
#include <iostream>
#include <string>

namespace {

bool names(const std::string& library, const auto& work) {
  std::string message = "no error";
  try {
    work();
  } catch (const tessera::Error& error) {
    message = error.what();
  }
  std::cout << library << ": " << message << '\n';
  return message.find(library) != std::string::npos;
}

}  // namespace

int main() {
  std::ofstream("a.webp") << "RIFF....WEBPVP8 ....";
  std::ofstream("a.gif") << "GIF89a";
  std::ofstream("a.gltf") << R"({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
    "extensionsRequired": ["KHR_draco_mesh_compression"],
    "meshes": [{"primitives": [{"attributes": {"POSITION": 0},
      "extensions": {"KHR_draco_mesh_compression": {"bufferView": 0, "attributes": {"POSITION": 0}}}}]}],
    "accessors": [{"componentType": 5126, "count": 3, "type": "VEC3"}], "bufferViews": [{"buffer": 0, "byteLength": 3}],
    "buffers": [{"byteLength": 3, "uri": "data:;base64,AAAA"}]})";
  const auto trace = [] {
    const tessera::Settings settings{
        .size = {8, 8}, .mode = tessera::Mode::ray, .environment = tessera::Environment::none()};
    std::ignore = tessera::Renderer().render({}, tessera::Camera::framing({}), settings);
  };
  const bool all = names("Embree", trace) && names("Draco", [] { std::ignore = tessera::load("a.gltf"); }) &&
                   names("libwebp", [] { std::ignore = tessera::load_image("a.webp"); }) && names("OpenEXR", [] {
                     tessera::save(tessera::Image<float>({1, 1}), "a.exr");
                   });
  const auto saves = [](const char* file) {
    return [=] { tessera::save(tessera::Image<tessera::Rgba8>({1, 1}), file); };
  };
  return all && names("giflib", [] { std::ignore = tessera::load_image("a.gif"); }) &&
                 names("libwebp", saves("b.webp")) && names("giflib", saves("b.gif"))
             ? 0
             : 1;
}
