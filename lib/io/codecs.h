// Image decoders. Each function throws an `Error` that gives only the cause; the caller adds the file's name.
#pragma once

#include <tessera/environment.h>
#include <tessera/image.h>

#include "core/check.h"
#include "io/file.h"
#include "scene/source_image.h"

namespace tessera {

struct Decoder {
  Size (*size)(Bytes bytes);  // reads only the header
  SourceImage::Texels (*decode)(Bytes bytes);
};

extern const Decoder jpeg_decoder, webp_decoder;
extern const Decoder stb_decoder;  // PNG, TGA and BMP

// A decoder calls this with the size that the header gives, before it allocates the pixels. It throws to refuse the
// size.
using SizeCheck = std::function<void(double width, double height)>;

Image<RgbaFloat> decode_radiance(Bytes bytes, const SizeCheck& check_size);
Image<RgbaFloat> decode_exr(Bytes bytes, const SizeCheck& check_size);

}  // namespace tessera
