// Implements `load_image` and `load_environment`.
#include "io/load_image.h"

#include <algorithm>

#include "core/srgb.h"
#include "core/threads.h"
#include "io/codecs.h"
#include "io/decode.h"
#include "io/loader.h"

namespace tessera {
namespace {

// Runs `decode` on the bytes of `source`, under the limits and the deadline of `options`. It adds `name` to errors.
void decode_source(const Source& source, const std::filesystem::path& name, const LoadOptions& options,
                   const std::function<void(std::vector<std::uint8_t>, Loader&)>& decode) try {
  const FileSource no_files;
  Loader loader(name, &no_files, options);
  loader.count_against(&LoadLimits::bytes, source.size());
  const auto work = [&] {
    try {
      decode(source.bytes(), loader);
    } catch (const FileError&) {
      throw;
    } catch (const Error& error) {
      loader.fail(error.what());
    }
  };
  Arena(1).run(work, loader.interrupt());
} catch (const std::bad_alloc&) {
  throw FileError(name, "there is not enough memory to load it");
}

// Decodes an 8-bit image. `formats` lists the formats that the caller has already tried, for the error message.
template <class Pixel>
Image<Pixel> decode_ldr_image(std::vector<std::uint8_t> bytes, const std::filesystem::path& file,
                              const std::string& formats, const SizeCheck& check_size, Pixel (*convert)(Rgba8)) {
  if (is_webp_without_decoder(bytes)) throw Error("Tessera was built without libwebp");
  if (!is_supported_image(bytes))
    throw Error(is_lfs_pointer(bytes) ? lfs_advice
                                      : "this is not a " + formats + "PNG, JPEG, WebP, TGA or BMP picture");
  const auto source = make_lazy_image(std::move(bytes), file, "the picture");
  check_size(source->size.width, source->size.height);
  const SourceImage::Texels texels = source->read();
  Image<Pixel> image(source->size);
  std::transform(texels.get(), texels.get() + image.pixels().size(), image.pixels().begin(), convert);
  return image;
}

Image<RgbaFloat> decode_environment(std::vector<std::uint8_t> bytes, Loader& loader) {
  const SizeCheck check_size = [&](double width, double height) {
    if (width * height > max_environment_pixels)
      loader.fail("it has more pixels than the limit of ", max_environment_pixels);
    loader.count_against(&LoadLimits::texels, static_cast<std::uint64_t>(width * height));
  };
  if (as_text(bytes).starts_with("#?")) return decode_radiance(bytes, check_size);
  if (as_text(bytes).starts_with("v/1\x01")) return decode_exr(bytes, check_size);
  return decode_ldr_image<RgbaFloat>(std::move(bytes), loader.file(), "Radiance, OpenEXR, ", check_size, [](Rgba8 t) {
    return RgbaFloat{linear_of_byte(t.r), linear_of_byte(t.g), linear_of_byte(t.b), 1};
  });
}

}  // namespace

Environment read_environment(const Source& source, const std::filesystem::path& name, const LoadOptions& options) {
  Environment environment = Environment::none();
  decode_source(source, name, options, [&](std::vector<std::uint8_t> bytes, Loader& loader) {
    environment = Environment(decode_environment(std::move(bytes), loader));
  });
  return environment;
}

Image<Rgba8> read_image(const Source& source, const std::filesystem::path& name, const LoadOptions& options) {
  Image<Rgba8> image;
  decode_source(source, name, options, [&](std::vector<std::uint8_t> bytes, Loader& loader) {
    const SizeCheck check_size = [&](double width, double height) {
      loader.count_against(&LoadLimits::texels, static_cast<std::uint64_t>(width * height));
    };
    image = decode_ldr_image<Rgba8>(std::move(bytes), name, "", check_size, [](Rgba8 texel) { return texel; });
  });
  return image;
}

Environment load_environment(const std::filesystem::path& file) { return load_environment(file, {}); }

Environment load_environment(const std::filesystem::path& file, const LoadOptions& options) {
  return read_environment(Source(file), file, options);
}

Image<Rgba8> load_image(const std::filesystem::path& file) { return load_image(file, {}); }

Image<Rgba8> load_image(const std::filesystem::path& file, const LoadOptions& options) {
  return read_image(Source(file), file, options);
}

}  // namespace tessera
