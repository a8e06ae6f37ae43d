// Image decoders. Each function throws an `Error` that gives only the cause; the caller adds the file's name.
#pragma once

#include <tessera/image.h>

#include <functional>
#include <memory>
#include <span>
#include <string>

#include "core/buffer.h"
#include "core/check.h"
#include "core/plain.h"
#include "io/file.h"
#include "scene/image_reducer.h"
#include "scene/source_image.h"

namespace tessera {

// A decoder shows every texel to this function, as early as it can. If the function returns false, the decoder may stop
// and leave the other texels undefined. The function is empty if the whole image is needed.
using TexelVisitor = std::function<bool(std::span<const Rgba8>)>;

struct Decoder {
  // These two read only the header.
  Size (*size)(Bytes bytes);
  bool (*may_have_alpha)(Bytes bytes);
  SourceImage::Texels (*decode)(Bytes bytes, const TexelVisitor& visit);
  // A decoder that can reduce an image row by row has this function too.
  SourceImage::Texels (*decode_reduced)(Bytes bytes, const Reduction& reduction) = nullptr;
};

extern const Decoder png_decoder, jpeg_decoder, webp_decoder, ktx2_decoder, gif_decoder, run_length_bmp_decoder;
extern const Decoder stb_decoder;  // TGA and BMP

bool is_run_length_bmp(Bytes bytes);

// A decoder that cannot stop early shows all texels at its end.
inline SourceImage::Texels shown_to(const TexelVisitor& visit, SourceImage::Texels texels, Size size) {
  if (visit) visit({texels.get(), static_cast<std::size_t>(size.width) * size.height});
  return texels;
}

// The memory is not initialised, so a page costs nothing until a decoder reaches it. It is not aligned either, since
// glibc does not reuse a freed aligned block for the next one of the same size.
inline std::shared_ptr<Rgba8> allocate_texels(Size size) {
  return {static_cast<Rgba8*>(operator new(sizeof(Rgba8) * size.width * size.height)),
          [](Rgba8* texels) { operator delete(texels); }};
}

// An image of linear Rec. 709 radiance.
struct HdrImage {
  explicit HdrImage(Size extent) : size(extent), pixels(static_cast<std::size_t>(size.width) * size.height) {}

  Xyz* row(int y) { return &pixels[static_cast<std::size_t>(y) * size.width]; }

  Size size;
  Buffer<Xyz> pixels;
};

struct HdrCallbacks {
  // It is called before the pixels are allocated, and throws to refuse them. `layers` is the number of images of this
  // size that decoding amounts to.
  std::function<void(double width, double height, int layers)> check_size;
  std::function<void(const std::string&)> warn;
};

HdrImage decode_radiance(Bytes bytes, const HdrCallbacks& callbacks);
HdrImage decode_exr(Bytes bytes, const HdrCallbacks& callbacks);

}  // namespace tessera
