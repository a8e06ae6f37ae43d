// Implements `load_image` and `load_environment`.
#include <tessera/io.h>

#include <algorithm>

#include "core/srgb.h"
#include "io/codecs.h"
#include "io/decode.h"
#include "io/source.h"

namespace tessera {
namespace {

// Runs `decode` on a file's bytes, and adds the file's name to its errors.
auto decode_file(const std::filesystem::path& file, const auto& decode) try {
  return decode(Source(file).bytes());
} catch (const FileError&) {
  throw;
} catch (const Error& error) {
  throw FileError(file, error.what());
} catch (const std::bad_alloc&) {
  throw FileError(file, "there is not enough memory to load it");
}

// Decodes an 8-bit image. `formats` lists the formats that the caller has already tried, for the error message.
template <class Pixel>
Image<Pixel> decode_ldr_image(std::vector<std::uint8_t> bytes, const std::filesystem::path& file,
                              const std::string& formats, Pixel (*convert)(Rgba8)) {
  if (is_webp_without_decoder(bytes)) throw Error("Tessera was built without libwebp");
  if (!is_supported_image(bytes))
    throw Error(is_lfs_pointer(bytes) ? lfs_advice
                                      : "this is not a " + formats + "PNG, JPEG, WebP, TGA or BMP picture");
  const auto source = make_lazy_image(std::move(bytes), file, "the picture");
  if (std::is_same_v<Pixel, RgbaFloat>) check_environment_size(source->size.width, source->size.height);
  const SourceImage::Texels texels = source->read();
  Image<Pixel> image(source->size);
  std::transform(texels.get(), texels.get() + image.pixels().size(), image.pixels().begin(), convert);
  return image;
}

}  // namespace

Environment load_environment(const std::filesystem::path& file) {
  return decode_file(file, [&](std::vector<std::uint8_t> bytes) {
    if (as_text(bytes).starts_with("#?")) return Environment(decode_radiance(bytes));
    if (as_text(bytes).starts_with("v/1\x01")) return Environment(decode_exr(bytes));
    return Environment(decode_ldr_image<RgbaFloat>(std::move(bytes), file, "Radiance, OpenEXR, ", [](Rgba8 t) {
      return RgbaFloat{linear_of_byte(t.r), linear_of_byte(t.g), linear_of_byte(t.b), 1};
    }));
  });
}

Image<Rgba8> load_image(const std::filesystem::path& file) {
  return decode_file(file, [&](std::vector<std::uint8_t> bytes) {
    return decode_ldr_image<Rgba8>(std::move(bytes), file, "", [](Rgba8 texel) { return texel; });
  });
}

}  // namespace tessera
