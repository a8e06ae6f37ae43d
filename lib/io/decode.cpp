#include "io/decode.h"

#include <tessera/error.h>

#include <string_view>
#include <utility>

#include "io/codecs.h"

namespace tessera {

std::shared_ptr<const Picture> encoded_picture(std::vector<std::uint8_t> bytes, const std::filesystem::path& model,
                                               const std::string& place) {
  const std::string_view start = as_text(bytes);
  const bool png = start.starts_with("\x89PNG");
  if (!png && !start.starts_with("\xff\xd8")) {
    throw FileError(model, place + ": " + (is_lfs_pointer(bytes) ? lfs_advice : "the image is not a PNG or JPEG file"));
  }

  const auto fault = [model, place](const Error& error) {
    return FileError(model, place + ": the image cannot be decoded: " + error.what());
  };
  try {
    const Size size = png ? png_size(bytes) : jpeg_size(bytes);
    return std::make_shared<const Picture>(size, [bytes = std::move(bytes), png, fault] {
      try {
        return png ? decode_png(bytes) : decode_jpeg(bytes);
      } catch (const Error& error) {
        throw fault(error);
      }
    });
  } catch (const Error& error) {
    throw fault(error);
  }
}

}  // namespace tessera
