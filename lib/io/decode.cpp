// Detects image formats by their signatures, and creates lazily decoded images.
#include "io/decode.h"

#include <tessera/error.h>

#include <algorithm>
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

bool is_gif(std::string_view start) { return start.starts_with("GIF8"); }

// TGA has no signature, so this checks the header fields that have few valid values.
bool is_tga(Bytes bytes) { return bytes.size() > 18 && bytes[1] <= 1 && (bytes[2] & 0xf4) == 0 && (bytes[2] & 3) != 0; }

const Decoder* decoder_for(Bytes bytes) {
  const std::string_view start = as_text(bytes);
  if (start.starts_with("\xff\xd8")) return &jpeg_decoder;
#if TESSERA_WEBP
  if (is_webp(start)) return &webp_decoder;
#endif
#if TESSERA_GIF
  if (is_gif(start)) return &gif_decoder;
#endif
  if (start.starts_with("\x89PNG")) return &png_decoder;
  if (start.starts_with("\xabKTX 20\xbb")) return &ktx2_decoder;
  if (is_run_length_bmp(bytes)) return &run_length_bmp_decoder;
  return start.starts_with("BM") || is_tga(bytes) ? &stb_decoder : nullptr;
}

}  // namespace

bool is_supported_image(Bytes bytes) { return decoder_for(bytes) != nullptr; }

const char* missing_image_library(Bytes bytes) {
  if (is_supported_image(bytes)) return nullptr;
  return is_webp(as_text(bytes)) ? "libwebp" : is_gif(as_text(bytes)) ? "giflib" : nullptr;
}

const char* unsupported_format(Bytes bytes) {
  constexpr std::array<std::pair<std::string_view, const char*>, 10> known{{{"\xabKTX 11", "KTX 1"},
                                                                            {"DDS ", "DDS"},
                                                                            {"II*\0"sv, "TIFF"},
                                                                            {"MM\0*"sv, "TIFF"},
                                                                            {"P3", "PPM"},
                                                                            {"P5", "PGM"},
                                                                            {"P6", "PPM"},
                                                                            {"8BPS", "Photoshop"},
                                                                            {"v/1\x01", "OpenEXR"},
                                                                            {"#?RADIANCE", "Radiance"}}};
  for (const auto& [signature, name] : known) {
    if (as_text(bytes).starts_with(signature)) return name;
  }
  return nullptr;
}

Size image_size(Bytes bytes) {
  const Decoder* decoder = decoder_for(bytes);
  if (decoder == nullptr)
    throw Error(is_lfs_pointer(bytes) ? lfs_advice : "it is not a PNG, JPEG, WebP, KTX2, GIF, TGA or BMP file");
  const Size size = decoder->size(bytes);
  if (size.width <= 0 || size.height <= 0) throw Error("it has no texels");
  return size;
}

std::shared_ptr<const SourceImage> make_lazy_image(std::vector<std::uint8_t> bytes, Size size,
                                                   const std::filesystem::path& file, const std::string& preface) {
  const bool is_opaque = !decoder_for(bytes)->may_have_alpha(bytes);
  const auto encoded = std::make_shared<const std::vector<std::uint8_t>>(std::move(bytes));
  const auto with_decoder = [file, preface, encoded](const auto& work) {
    try {
      return work(*decoder_for(*encoded), *encoded);
    } catch (const Error& error) {
      throw FileError(file, preface + error.what());
    }
  };
  const auto decode = [with_decoder](const TexelVisitor& visit) {
    return with_decoder([&](const Decoder& decoder, Bytes data) { return decoder.decode(data, visit); });
  };
  auto image = std::make_shared<SourceImage>(size, [decode] { return decode({}); });
  image->read_reduced = [with_decoder, size](const Reduction& reduction) {
    return with_decoder([&](const Decoder& decoder, Bytes data) {
      return decoder.decode_reduced != nullptr ? decoder.decode_reduced(data, reduction)
                                               : reduce_texels({decoder.decode(data, {}).get(), size}, reduction);
    });
  };
  image->encoded = encoded;
  image->is_opaque = is_opaque;
  image->any_texel = [decode](const SourceImage::TexelTest& test) {
    bool found = false;
    try {
      decode([&](std::span<const Rgba8> texels) {
        for (std::size_t i = 0; i < texels.size() && !found; ++i) {
          check_interrupt(i);
          found = test(texels[i]);
        }
        return !found;
      });
    } catch (const FileError&) {
      return test(white_texel);
    }
    return found;
  };
  return image;
}

std::shared_ptr<const SourceImage> combine_images(std::shared_ptr<const SourceImage> first,
                                                  std::shared_ptr<const SourceImage> second,
                                                  std::function<Rgba8(Rgba8, Rgba8)> combine,
                                                  std::array<Rgba8, 2> stand_ins) {
  const auto area = [](const auto& source) {
    return source ? std::int64_t{source->size.width} * source->size.height : 0;
  };
  const Size size = (area(first) >= area(second) ? first : second)->size;
  const std::array sizes{first ? first->size : size, second ? second->size : size};
  return std::make_shared<const SourceImage>(
      size, SourceImage::Inputs{std::move(first), std::move(second)},
      [=, combine = std::move(combine)](std::span<const SourceImage::Texels> inputs) {
        const auto texel = [&](int input, std::int64_t x, std::int64_t y) {
          if (!inputs[input]) return stand_ins[input];
          const auto [width, height] = sizes[input];
          return inputs[input].get()[y * height / size.height * width + x * width / size.width];
        };
        const std::shared_ptr<Rgba8> texels = allocate_texels(size);
        parallel_for(size.height, [&](std::size_t row) {
          const int y = static_cast<int>(row);
          for (int x = 0; x < size.width; ++x)
            texels.get()[row * size.width + x] = combine(texel(0, x, y), texel(1, x, y));
        });
        return SourceImage::Texels(texels);
      });
}

}  // namespace tessera
