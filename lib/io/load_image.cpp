// Implements `load_image` and `load_environment`, and their forms for bytes in memory.
#include <tessera/io.h>

#include <algorithm>
#include <functional>

#include "core/srgb.h"
#include "core/threads.h"
#include "io/codecs.h"
#include "io/decode.h"
#include "io/loader.h"
#include "io/source.h"
#include "scene/environment_data.h"

namespace tessera {
namespace {

constexpr const char* undecodable = "the image cannot be decoded: ";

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

// Returns the size of an 8-bit image. `formats` lists the formats that the caller has already tried, for the message.
Size ldr_size(Bytes bytes, const std::string& formats) {
  if (const char* library = missing_image_library(bytes)) throw Error(text("Tessera was built without ", library));
  if (!is_supported_image(bytes))
    throw Error(is_lfs_pointer(bytes) ? lfs_advice
                                      : "this is not a " + formats + "PNG, JPEG, WebP, KTX2, GIF, TGA or BMP picture");
  try {
    return image_size(bytes);
  } catch (const Error& error) {
    throw Error(std::string(undecodable) + error.what());
  }
}

void count_environment(Loader& loader, double width, double height, int layers) {
  if (width * height > max_environment_pixels)
    loader.fail("it has more pixels than the limit of ", max_environment_pixels);
  // Prefiltering a map that is a thin strip would read each pixel hundreds of times.
  if (std::max(width, height) > Mipmap::max_side)
    loader.fail("it has a side above the limit of ", Mipmap::max_side, " pixels");
  loader.count_against(&LoadLimits::texels, static_cast<std::uint64_t>(width * height) * layers);
}

Environment environment_of(HdrImage decoded) {
  return lazy_environment([image = std::make_shared<HdrImage>(std::move(decoded))] {
    return EquirectMap(image->size, [&](int x, int y) { return image->row(y)[x]; });
  });
}

Environment environment_from_bytes(std::vector<std::uint8_t> bytes, Loader& loader) {
  const HdrCallbacks callbacks{std::bind_front(count_environment, std::ref(loader)),
                               std::bind_front(&Loader::warn, &loader)};
  if (as_text(bytes).starts_with("#?")) return environment_of(decode_radiance(bytes, callbacks));
  if (as_text(bytes).starts_with("v/1\x01")) return environment_of(decode_exr(bytes, callbacks));

  const Size size = ldr_size(bytes, "Radiance, OpenEXR, ");
  count_environment(loader, size.width, size.height, 1);
  return lazy_environment([size, texels = make_lazy_image(std::move(bytes), size, loader.file(), undecodable)->read()] {
    return EquirectMap(size, [image = ImageView<const Rgba8>(texels.get(), size)](int x, int y) {
      const Rgba8 texel = image(x, y);
      return Xyz{linear_of_byte(texel.r), linear_of_byte(texel.g), linear_of_byte(texel.b)};
    });
  });
}

Image<Rgba8> image_from_bytes(std::vector<std::uint8_t> bytes, Loader& loader) {
  const Size size = ldr_size(bytes, "");
  loader.count_against(&LoadLimits::texels, std::uint64_t{1} * size.width * size.height);
  const SourceImage::Texels texels = make_lazy_image(std::move(bytes), size, loader.file(), undecodable)->read();
  Image<Rgba8> image(size);
  parallel_for(size.height, [&](std::size_t y) {
    std::copy_n(texels.get() + y * size.width, size.width, &image(0, static_cast<int>(y)));
  });
  return image;
}

Environment read_environment(const Source& source, const std::filesystem::path& name, const LoadOptions& options) {
  Environment environment = Environment::none();
  decode_source(source, name, options, [&](std::vector<std::uint8_t> bytes, Loader& loader) {
    environment = environment_from_bytes(std::move(bytes), loader);
  });
  return environment;
}

Image<Rgba8> read_image(const Source& source, const std::filesystem::path& name, const LoadOptions& options) {
  Image<Rgba8> image;
  decode_source(source, name, options, [&](std::vector<std::uint8_t> bytes, Loader& loader) {
    image = image_from_bytes(std::move(bytes), loader);
  });
  return image;
}

}  // namespace

Environment load_environment(const std::filesystem::path& file) { return load_environment(file, {}); }

Environment load_environment(const std::filesystem::path& file, const LoadOptions& options) {
  return read_environment(Source(file), file, options);
}

Image<Rgba8> load_image(const std::filesystem::path& file) { return load_image(file, {}); }

Image<Rgba8> load_image(const std::filesystem::path& file, const LoadOptions& options) {
  return read_image(Source(file), file, options);
}

Environment decode_environment(std::span<const std::uint8_t> bytes, const LoadOptions& options) {
  return read_environment(Source(bytes), "<memory>", options);
}

Image<Rgba8> decode_image(std::span<const std::uint8_t> bytes, const LoadOptions& options) {
  return read_image(Source(bytes), "<memory>", options);
}

}  // namespace tessera
