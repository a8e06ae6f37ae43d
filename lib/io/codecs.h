// Decoders of pictures. Each function throws an `Error` that gives only the cause.
#pragma once

#include <tessera/image.h>

#include "io/file.h"
#include "scene/picture.h"

namespace tessera {

struct Decoder {
  Size (*size)(Bytes bytes);  // reads only the header
  Picture::Texels (*decode)(Bytes bytes);
};

extern const Decoder jpeg_decoder, webp_decoder;
extern const Decoder stb_decoder;  // PNG, TGA and BMP

}  // namespace tessera
