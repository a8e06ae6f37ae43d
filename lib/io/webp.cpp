// Decodes WebP images, if the build has libwebp.
#if TESSERA_WEBP

#include <tessera/error.h>
#include <webp/decode.h>

#include <algorithm>
#include <new>

#include "core/interrupt.h"
#include "io/codecs.h"

namespace tessera {
namespace {

Size webp_size(Bytes bytes) {
  Size size;
  if (WebPGetInfo(bytes.data(), bytes.size(), &size.width, &size.height) == 0) throw Error("its header is damaged");
  return size;
}

// A lossless file's flag is only a hint, which the decoder ignores.
bool webp_may_have_alpha(Bytes bytes) {
  constexpr int lossy = 1;
  WebPBitstreamFeatures features{};
  return WebPGetFeatures(bytes.data(), bytes.size(), &features) != VP8_STATUS_OK || features.has_alpha != 0 ||
         features.format != lossy;
}

SourceImage::Texels decode_webp(Bytes bytes, const TexelVisitor& visit) {
  // The decoder gets the file in steps of this many bytes, between which it can be interrupted.
  constexpr std::size_t step = 1 << 14;
  const Size size = webp_size(bytes);
  const std::size_t width = size.width;
  const std::shared_ptr<Rgba8> texels = allocate_texels(size);
  const std::unique_ptr<WebPIDecoder, void (*)(WebPIDecoder*)> decoder(
      WebPINewRGB(MODE_RGBA, reinterpret_cast<std::uint8_t*>(texels.get()), sizeof(Rgba8) * width * size.height,
                  static_cast<int>(sizeof(Rgba8) * width)),
      WebPIDelete);
  if (!decoder) throw std::bad_alloc();

  int rows = 0;
  for (std::size_t given = 0; given < bytes.size();) {
    check_interrupt();
    // Until it has found the first row, libwebp parses from the start again, so the steps double.
    given = std::min(given + (rows == 0 ? std::max(given, step) : step), bytes.size());
    const VP8StatusCode status = WebPIUpdate(decoder.get(), bytes.data(), given);
    if (status == VP8_STATUS_OUT_OF_MEMORY) throw std::bad_alloc();
    if (status != VP8_STATUS_OK && status != VP8_STATUS_SUSPENDED) throw Error("it is damaged, or animated");
    const int shown = rows;
    WebPIDecGetRGB(decoder.get(), &rows, nullptr, nullptr, nullptr);
    const bool stops = visit && !visit({texels.get() + shown * width, texels.get() + rows * width});
    if (stops || status == VP8_STATUS_OK) return texels;
  }
  throw Error("it is cut short");
}

}  // namespace

const Decoder webp_decoder{webp_size, webp_may_have_alpha, decode_webp};

}  // namespace tessera

#endif
