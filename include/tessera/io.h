// Loading models, environment maps and images, saving images, and serialising scenes.
#pragma once

#include <tessera/environment.h>
#include <tessera/export.h>
#include <tessera/image.h>
#include <tessera/scene.h>

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <stop_token>
#include <string>
#include <vector>

namespace tessera {

/// Resource limits for one load, to bound the cost of untrusted input. Exceeding a limit throws a `FileError` that
/// names the limit.
struct LoadLimits {
  std::uint64_t bytes = 16ULL << 30;      ///< Total size of all files read, and of the data decoded from them.
  std::uint64_t vertices = 200'000'000;   ///< Total over all meshes. An instanced mesh counts once.
  std::uint64_t triangles = 400'000'000;  ///< Counted like `vertices`. Lines and points count too.
  std::uint64_t instances = 10'000'000;
  std::uint64_t texels = 4ULL << 30;  ///< Total over all images.
  std::uint64_t nesting = 200;        ///< Maximum depth of JSON arrays and objects.
  /// Triangles, lines and points, counted once for each instance. The time of a frame grows with this number.
  std::uint64_t instanced_triangles = std::numeric_limits<std::uint64_t>::max();
};

struct LoadOptions {
  /// Called for each feature of the file that is ignored or approximated. It runs on the calling thread.
  std::function<void(const std::string& message)> on_warning{};
  /// The maximum number of threads, as in `RendererOptions`.
  int threads = 0;
  /// If true, each warning is thrown as a `FileError`.
  bool strict = false;
  /// If not empty, no file outside this folder is read, not even through a symbolic link.
  std::filesystem::path root{};
  /// The name or index of the glTF scene to load. If empty, the file's default scene is loaded.
  std::string scene{};
  /// The name or index of a glTF material variant (KHR_materials_variants). If empty, no variant is applied.
  std::string variant{};
  LoadLimits limits{};
  /// If true, or if `strict` is, `load` decodes every image that a material uses, and warns of those that are damaged.
  /// Otherwise it reads only their headers, and the first frame that needs an image decodes it: see
  /// `Settings::on_warning`.
  bool check_images = false;
  /// If the load has not finished at this time, it throws `TimedOut`.
  std::optional<std::chrono::steady_clock::time_point> deadline{};
  /// If a stop is requested through this token, from any thread, the load throws `Cancelled`.
  std::stop_token stop_token{};
  /// Called with the path of each file on the disk that the model refers to: a buffer, an MTL file or a texture. Of the
  /// textures that are not used, only those among the first 1000 references are reported. The callback runs on the
  /// calling thread, and may be called more than once for a file.
  std::function<void(const std::filesystem::path& file)> on_file{};
  /// If it is above 0, each texture is halved while it is decoded, until no side has more texels than this. The
  /// `texels` limit still counts the full size. See also `Scene::fit_textures`.
  int max_texture_size = 0;
};

/// Reads a glTF 2.0, GLB, OBJ, PLY or STL file, and the external files that it refers to. Throws `FileError`.
[[nodiscard]] TESSERA_API Scene load(const std::filesystem::path& file, const LoadOptions& options = {});

/// A callback that returns the bytes of a file that a model refers to, or `std::nullopt` if there is no such file.
/// `path` is relative to the model, has forward slashes, and may start with `../`. The callback runs on the calling
/// thread, and may be called with several candidate paths for one reference.
using FileSource = std::function<std::optional<std::vector<std::uint8_t>>(const std::string& path)>;

/// Reads a model from memory, without touching the disk. `name` appears in messages, and its extension helps to detect
/// the format.
[[nodiscard]] TESSERA_API Scene load(std::span<const std::uint8_t> bytes, const std::string& name,
                                     const FileSource& files = {}, const LoadOptions& options = {});

/// Reads an equirectangular environment map: a Radiance (`.hdr`) or OpenEXR file, or an sRGB image in any texture
/// format. Throws `FileError`.
[[nodiscard]] TESSERA_API Environment load_environment(const std::filesystem::path& file);

/// The same, with the warnings, the `bytes` and `texels` limits, the deadline and the stop token of `options`. The size
/// of the image is checked before it is decoded.
[[nodiscard]] TESSERA_API Environment load_environment(const std::filesystem::path& file, const LoadOptions& options);

/// Reads a PNG, JPEG, WebP, KTX2, GIF, TGA or BMP file. 16-bit channels are truncated to 8 bits. Throws `FileError`.
[[nodiscard]] TESSERA_API Image<Rgba8> load_image(const std::filesystem::path& file);

/// The same, with `options` as for `load_environment`.
[[nodiscard]] TESSERA_API Image<Rgba8> load_image(const std::filesystem::path& file, const LoadOptions& options);

/// These are `load_image` and `load_environment` for the bytes of a file. Messages call the file "<memory>".
[[nodiscard]] TESSERA_API Image<Rgba8> decode_image(std::span<const std::uint8_t> bytes,
                                                    const LoadOptions& options = {});
[[nodiscard]] TESSERA_API Environment decode_environment(std::span<const std::uint8_t> bytes,
                                                         const LoadOptions& options = {});

// Each `save` chooses the format by the file's extension, in any letter case. The write is atomic: after a `FileError`,
// an existing file of that name is unchanged.

/// Saves `.png`; `.jpg` or `.jpeg`, composited over white; lossy `.webp`; `.gif`, as `AnimationWriter` does; or `.npy`,
/// as height x width x 4 of `uint8`.
TESSERA_API void save(ImageView<const Rgba8> image, const std::filesystem::path& file);

/// Saves `.png`, `.jpg`, `.jpeg`, `.webp`, `.gif`, or `.npy` as height x width x 3 of `uint8`.
TESSERA_API void save(ImageView<const Rgb8> image, const std::filesystem::path& file);

/// Saves `.exr`, with premultiplied alpha as OpenEXR specifies; `.hdr`, composited over black; or `.npy`, as height x
/// width x 4 of `float32`.
TESSERA_API void save(ImageView<const RgbaFloat> image, const std::filesystem::path& file);

/// Save an AOV as `.npy`, with its own element type and the shape height x width, or height x width x 2 or 3; or as
/// `.exr`, in the channel Y or in R, G and B, with doubles converted to floats.
TESSERA_API void save(ImageView<const float> image, const std::filesystem::path& file);
TESSERA_API void save(ImageView<const std::uint32_t> image, const std::filesystem::path& file);
TESSERA_API void save(ImageView<const Xy> image, const std::filesystem::path& file);
TESSERA_API void save(ImageView<const Xyz> image, const std::filesystem::path& file);
TESSERA_API void save(ImageView<const XyzDouble> image, const std::filesystem::path& file);

/// Saves `.png`, as 16-bit greyscale, or `.npy`. See `to_16_bits`.
TESSERA_API void save(ImageView<const std::uint16_t> image, const std::filesystem::path& file);

/// Saves `.png`, as 8-bit greyscale, or `.npy`.
TESSERA_API void save(ImageView<const std::uint8_t> image, const std::filesystem::path& file);

/// Returns the bytes of the file that `save` would write. `format` is its extension, such as "png", with or without the
/// dot. Throws `ArgumentError` for an empty image, or for a format that cannot hold its pixels.
[[nodiscard]] TESSERA_API std::vector<std::uint8_t> encode_image(ImageView<const Rgba8> image,
                                                                 const std::string& format);
[[nodiscard]] TESSERA_API std::vector<std::uint8_t> encode_image(ImageView<const RgbaFloat> image,
                                                                 const std::string& format);
[[nodiscard]] TESSERA_API std::vector<std::uint8_t> encode_image(ImageView<const float> image,
                                                                 const std::string& format);
[[nodiscard]] TESSERA_API std::vector<std::uint8_t> encode_image(ImageView<const std::uint32_t> image,
                                                                 const std::string& format);
[[nodiscard]] TESSERA_API std::vector<std::uint8_t> encode_image(ImageView<const Xy> image, const std::string& format);
[[nodiscard]] TESSERA_API std::vector<std::uint8_t> encode_image(ImageView<const Xyz> image, const std::string& format);
[[nodiscard]] TESSERA_API std::vector<std::uint8_t> encode_image(ImageView<const XyzDouble> image,
                                                                 const std::string& format);
[[nodiscard]] TESSERA_API std::vector<std::uint8_t> encode_image(ImageView<const std::uint16_t> image,
                                                                 const std::string& format);
[[nodiscard]] TESSERA_API std::vector<std::uint8_t> encode_image(ImageView<const Rgb8> image,
                                                                 const std::string& format);
[[nodiscard]] TESSERA_API std::vector<std::uint8_t> encode_image(ImageView<const std::uint8_t> image,
                                                                 const std::string& format);

/// Returns a whole scene as bytes, with its objects and animations, to pass it to another process that has the same
/// version of Tessera. The bytes are not a format for storage.
[[nodiscard]] TESSERA_API std::vector<std::uint8_t> serialize(const Scene& scene);

/// Returns a scene that renders exactly like the serialised one. Its handles are new, but have the same `number()`.
/// Throws `ArgumentError` for bytes that are damaged or come from another version. It does not guard against bytes that
/// were forged on purpose, so use `load` for untrusted input.
[[nodiscard]] TESSERA_API Scene deserialize(std::span<const std::uint8_t> bytes);

}  // namespace tessera
