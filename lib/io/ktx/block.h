// The 4×4 texels that ETC1S and UASTC both encode at a time.
#pragma once

#include <tessera/image.h>

#include <array>

namespace tessera::ktx {

using Block = std::array<Rgba8, 16>;  // The texels are in raster order.

inline int blocks_in(int texels) { return (texels + 3) / 4; }

}  // namespace tessera::ktx
