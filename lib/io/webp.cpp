// Decodes WebP images, if the build has libwebp.
#if TESSERA_WEBP

#include <tessera/error.h>
#include <webp/decode.h>

#include "io/codecs.h"

namespace tessera {
namespace {

Size webp_size(Bytes bytes) {
  Size size;
  if (WebPGetInfo(bytes.data(), bytes.size(), &size.width, &size.height) == 0) throw Error("its header is damaged");
  return size;
}

SourceImage::Texels decode_webp(Bytes bytes) {
  std::uint8_t* decoded = WebPDecodeRGBA(bytes.data(), bytes.size(), nullptr, nullptr);
  if (decoded == nullptr) throw Error("it is damaged, or animated");
  return {reinterpret_cast<Rgba8*>(decoded), WebPFree};
}

}  // namespace

const Decoder webp_decoder{webp_size, decode_webp};

}  // namespace tessera

#endif
