// The checks of a model's textures that follow its reader.
#pragma once

#include "io/loader.h"

namespace tessera {

// Throws if the mipmaps of the scene's texture stacks would exceed the `texels` limit.
void check_packed_textures(const Loader& loader);

// Decodes every image, keeps the mipmaps for the first frame, and warns of the images that are damaged.
void check_images(Loader& loader);

}  // namespace tessera
