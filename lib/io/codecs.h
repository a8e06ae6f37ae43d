// Decoders of pictures. Each function throws an `Error` that gives only the cause.
#pragma once

#include <tessera/image.h>

#include "io/file.h"
#include "scene/picture.h"

namespace tessera {

// These read only the header.
Size png_size(Bytes bytes);
Size jpeg_size(Bytes bytes);

Picture::Texels decode_png(Bytes bytes);
Picture::Texels decode_jpeg(Bytes bytes);

}  // namespace tessera
