#pragma once

#include <tessera/image.h>
#include <tessera/scene.h>

#include <filesystem>
#include <functional>
#include <string>

namespace tessera {

struct LoadOptions {
  /// Hears of each thing in the file that is left out or drawn another way. It runs on the calling thread.
  std::function<void(const std::string& message)> on_warning{};
  /// An upper bound, as in `RendererOptions`.
  int threads = 0;
};

/// Reads a glTF 2.0 or GLB file, and the files that it names. Throws `FileError`.
[[nodiscard]] Scene load(const std::filesystem::path& file, const LoadOptions& options = {});

// Each `save` takes the format from the file's extension, in any letter case. The file appears whole or not at all:
// after a `FileError`, an earlier file of that name is as it was.

/// `.png`; `.jpg` or `.jpeg`, where what is transparent becomes white; `.npy`, as height x width x 4 of `uint8`.
void save(ImageView<const Rgba8> image, const std::filesystem::path& file);

/// `.npy`, as height x width x 4 of `float32`.
void save(ImageView<const RgbaFloat> image, const std::filesystem::path& file);

/// `.npy`, as height x width of `float32`.
void save(ImageView<const float> image, const std::filesystem::path& file);

}  // namespace tessera
