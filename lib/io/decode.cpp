// Detects image formats by their signatures, and creates lazily decoded images.
#include "io/decode.h"

#include <tessera/error.h>

#include <algorithm>
#include <array>
#include <string_view>
#include <utility>

#include "core/threads.h"
#include "io/codecs.h"

namespace tessera {
namespace {

using namespace std::string_view_literals;

bool is_webp(std::string_view start) {
  return start.starts_with("RIFF") && start.size() > 12 && start.substr(8, 4) == "WEBP";
}

// TGA has no signature, so this checks the header fields that have few valid values.
bool is_tga(Bytes bytes) { return bytes.size() > 18 && bytes[1] <= 1 && (bytes[2] & 0xf4) == 0 && (bytes[2] & 3) != 0; }

const Decoder* decoder_for(Bytes bytes) {
  const std::string_view start = as_text(bytes);
  if (start.starts_with("\xff\xd8")) return &jpeg_decoder;
#if TESSERA_WEBP
  if (is_webp(start)) return &webp_decoder;
#endif
  return start.starts_with("\x89PNG") || start.starts_with("BM") || is_tga(bytes) ? &stb_decoder : nullptr;
}

}  // namespace

bool is_supported_image(Bytes bytes) { return decoder_for(bytes) != nullptr; }

bool is_webp_without_decoder(Bytes bytes) { return is_webp(as_text(bytes)) && decoder_for(bytes) == nullptr; }

const char* unsupported_format(Bytes bytes) {
  constexpr std::array<std::pair<std::string_view, const char*>, 11> known{{{"\xabKTX", "KTX"},
                                                                            {"DDS ", "DDS"},
                                                                            {"II*\0"sv, "TIFF"},
                                                                            {"MM\0*"sv, "TIFF"},
                                                                            {"GIF8", "GIF"},
                                                                            {"P3", "PPM"},
                                                                            {"P5", "PGM"},
                                                                            {"P6", "PPM"},
                                                                            {"8BPS", "Photoshop"},
                                                                            {"v/1\x01", "OpenEXR"},
                                                                            {"#?RADIANCE", "Radiance"}}};
  for (const auto& [signature, name] : known) {
    if (as_text(bytes).starts_with(signature)) return name;
  }
  return is_webp_without_decoder(bytes) ? "without libwebp, WebP" : nullptr;
}

std::shared_ptr<const SourceImage> make_lazy_image(std::vector<std::uint8_t> bytes, const std::filesystem::path& model,
                                                   const std::string& location) {
  const Decoder* decoder = decoder_for(bytes);
  if (decoder == nullptr)
    throw FileError(
        model,
        location + ": " + (is_lfs_pointer(bytes) ? lfs_advice : "the image is not a PNG, JPEG, WebP, TGA or BMP file"));

  const auto decode_error = [model, location](const Error& error) {
    return FileError(model, location + ": the image cannot be decoded: " + error.what());
  };
  try {
    const Size size = decoder->size(bytes);
    return std::make_shared<const SourceImage>(size, [bytes = std::move(bytes), decoder, decode_error] {
      try {
        return decoder->decode(bytes);
      } catch (const Error& error) {
        throw decode_error(error);
      }
    });
  } catch (const Error& error) {
    throw decode_error(error);
  }
}

std::shared_ptr<const SourceImage> combine_images(std::shared_ptr<const SourceImage> first,
                                                  std::shared_ptr<const SourceImage> second,
                                                  std::function<Rgba8(Rgba8, Rgba8)> combine) {
  const auto area = [](const auto& source) {
    return source ? std::int64_t{source->size.width} * source->size.height : 0;
  };
  const Size size = (area(first) >= area(second) ? first : second)->size;
  return std::make_shared<const SourceImage>(
      size, [=, first = std::move(first), second = std::move(second), combine = std::move(combine)] {
        const SourceImage::Texels a = first ? first->read() : nullptr, b = second ? second->read() : nullptr;
        const auto texel = [&](const auto& source, const SourceImage::Texels& texels, std::int64_t x, std::int64_t y) {
          if (!source) return Rgba8{255, 255, 255, 255};
          const auto [width, height] = source->size;
          return texels.get()[y * height / size.height * width + x * width / size.width];
        };
        const auto image = std::make_shared<Image<Rgba8>>(size);
        parallel_for(size.height, [&](std::size_t row) {
          const int y = static_cast<int>(row);
          for (int x = 0; x < size.width; ++x) (*image)(x, y) = combine(texel(first, a, x, y), texel(second, b, x, y));
        });
        return SourceImage::Texels(image, image->pixels().data());
      });
}

}  // namespace tessera
