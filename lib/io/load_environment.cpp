#include <tessera/io.h>

#include <algorithm>

#include "core/srgb.h"
#include "io/codecs.h"
#include "io/decode.h"
#include "io/source.h"

namespace tessera {
namespace {

Image<RgbaFloat> as_radiance(const Picture& picture) {
  check_environment_size(picture.size.width, picture.size.height);
  const Picture::Texels texels = picture.read();
  Image<RgbaFloat> image(picture.size);
  std::transform(texels.get(), texels.get() + image.pixels().size(), image.pixels().begin(), [](Rgba8 t) {
    return RgbaFloat{linear_of_byte(t.r), linear_of_byte(t.g), linear_of_byte(t.b), 1};
  });
  return image;
}

}  // namespace

Environment load_environment(const std::filesystem::path& file) try {
  std::vector<std::uint8_t> bytes = Source(file).bytes();
  if (as_text(bytes).starts_with("#?")) return Environment(decode_radiance(bytes));
  if (as_text(bytes).starts_with("v/1\x01")) return Environment(decode_exr(bytes));
  if (!is_picture(bytes))
    throw Error(is_lfs_pointer(bytes) ? lfs_advice
                                      : "this is not a Radiance, OpenEXR, PNG, JPEG, WebP, TGA or BMP picture");
  return Environment(as_radiance(*encoded_picture(std::move(bytes), file, "the environment")));
} catch (const FileError&) {
  throw;
} catch (const Error& error) {
  throw FileError(file, error.what());
} catch (const std::bad_alloc&) {
  throw FileError(file, "there is not enough memory to load it");
}

}  // namespace tessera
