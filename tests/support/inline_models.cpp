#include "support/inline_models.h"

#include <algorithm>

#include "support/files.h"

namespace tessera::test {

Scene load_text(const std::string& name, const std::string& content, const Files& other_files,
                std::vector<std::string>* warnings) {
  const auto bytes_of = [](const std::string& text) { return std::vector<std::uint8_t>(text.begin(), text.end()); };
  const FileSource source = [&](const std::string& path) {
    return other_files.contains(path) ? std::optional(bytes_of(other_files.at(path))) : std::nullopt;
  };
  const auto keep = [&](const std::string& message) { warnings->push_back(message); };
  return load(bytes_of(content), name, source, {.on_warning = keep, .strict = warnings == nullptr});
}

std::string png_of(const Image<Rgba8>& image) {
  const Folder folder;
  save(image, folder / "a.png");
  return folder.read("a.png");
}

Image<Rgba8> four_colors() {
  Image<Rgba8> image({2, 2});
  std::ranges::copy(std::array<Rgba8, 4>{{{255, 0, 0, 255}, {0, 255, 0, 255}, {0, 0, 255, 255}, {255, 255, 255, 255}}},
                    image.pixels().begin());
  return image;
}

Image<Rgba8> from_above(const Scene& scene, int side, const Vec3& center) {
  Settings settings = plain_settings({side, side});
  settings.shading = Shading::unlit;
  return renderers()[0].render(scene, Camera::orthographic(moved(center + Vec3(0, 0, 5)), 2), settings).color;
}

}  // namespace tessera::test
