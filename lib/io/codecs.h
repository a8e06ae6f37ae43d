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

Image<RgbaFloat> decode_radiance(Bytes bytes);
Image<RgbaFloat> decode_exr(Bytes bytes);

inline void check_environment_size(double width, double height) {
  if (width * height > max_environment_pixels)
    throw Error(text("it has more pixels than the limit of ", max_environment_pixels));
}

}  // namespace tessera
