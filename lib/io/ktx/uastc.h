// Decodes UASTC blocks, as the Khronos Data Format Specification defines them.
#pragma once

#include <span>

#include "io/ktx/block.h"

namespace tessera::ktx {

constexpr std::size_t uastc_block_size = 16;

// An invalid block is magenta, as the specification requires.
Block decode_uastc(std::span<const std::uint8_t, uastc_block_size> bytes);

}  // namespace tessera::ktx
