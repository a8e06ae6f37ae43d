#pragma once

#include <tessera/environment.h>
#include <tessera/export.h>
#include <tessera/image.h>
#include <tessera/scene.h>

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace tessera {

/// The most that one load accepts. More is a `FileError` that names the limit.
struct LoadLimits {
  std::uint64_t bytes = 16ULL << 30;      ///< Of all the files that are read, and of what is unpacked from them.
  std::uint64_t vertices = 200'000'000;   ///< Of all meshes, each counted once.
  std::uint64_t triangles = 400'000'000;  ///< Likewise, and with lines and points.
  std::uint64_t instances = 10'000'000;
  std::uint64_t texels = 4ULL << 30;  ///< Of all images.
  std::uint64_t nesting = 200;        ///< Of JSON's arrays and objects.
};

struct LoadOptions {
  /// Hears of each thing in the file that is left out or drawn another way. It runs on the calling thread.
  std::function<void(const std::string& message)> on_warning{};
  /// An upper bound, as in `RendererOptions`.
  int threads = 0;
  /// Makes each warning a `FileError`.
  bool strict = false;
  /// If not empty, no file outside this folder is read, not even through a symbolic link.
  std::filesystem::path root{};
  /// The name or number of one of a glTF file's scenes. If empty, its default one.
  std::string scene{};
  /// The name or number of one of a glTF file's material variants. If empty, none.
  std::string variant{};
  LoadLimits limits{};
};

/// Reads a glTF 2.0, GLB, OBJ, PLY or STL file, and the files that it names. Throws `FileError`.
[[nodiscard]] TESSERA_API Scene load(const std::filesystem::path& file, const LoadOptions& options = {});

/// Gives the bytes of a file that a model refers to, or nothing if there is no such file. `path` is relative to the
/// model, with forward slashes, and may start with `../`. It runs on the calling thread, and may be asked for several
/// guesses.
using FileSource = std::function<std::optional<std::vector<std::uint8_t>>(const std::string& path)>;

/// Reads a model from memory, and nothing from the disk. `name` is for messages, and its extension helps to tell the
/// format.
[[nodiscard]] TESSERA_API Scene load(std::span<const std::uint8_t> bytes, const std::string& name,
                                     const FileSource& files = {}, const LoadOptions& options = {});

/// Reads an equirectangular picture: a Radiance (`.hdr`) or OpenEXR file, or an sRGB one in a format that textures can
/// have. Throws `FileError`.
[[nodiscard]] TESSERA_API Environment load_environment(const std::filesystem::path& file);

/// Reads a PNG, JPEG, WebP, TGA or BMP file. Channels of 16 bits are cut to 8. Throws `FileError`.
[[nodiscard]] TESSERA_API Image<Rgba8> load_image(const std::filesystem::path& file);

// Each `save` takes the format from the file's extension, in any letter case. The file appears whole or not at all:
// after a `FileError`, an earlier file of that name is as it was.

/// `.png`; `.jpg` or `.jpeg`, where what is transparent becomes white; `.npy`, as height x width x 4 of `uint8`.
TESSERA_API void save(ImageView<const Rgba8> image, const std::filesystem::path& file);

/// `.exr`, with alpha multiplied in as that format has it; `.hdr`, where what is transparent becomes black; `.npy`, as
/// height x width x 4 of `float32`.
TESSERA_API void save(ImageView<const RgbaFloat> image, const std::filesystem::path& file);

/// Data go to `.npy`, as height x width, or height x width x 2 or 3, of their own type; or to `.exr`, in the channel Y
/// or in R, G and B, where doubles become floats.
TESSERA_API void save(ImageView<const float> image, const std::filesystem::path& file);
TESSERA_API void save(ImageView<const std::uint32_t> image, const std::filesystem::path& file);
TESSERA_API void save(ImageView<const Xy> image, const std::filesystem::path& file);
TESSERA_API void save(ImageView<const Xyz> image, const std::filesystem::path& file);
TESSERA_API void save(ImageView<const XyzDouble> image, const std::filesystem::path& file);

/// `.png`, as 16 bits of grey; `.npy`. See `to_16_bits`.
TESSERA_API void save(ImageView<const std::uint16_t> image, const std::filesystem::path& file);

}  // namespace tessera
