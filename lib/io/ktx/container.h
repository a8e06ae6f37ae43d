// Parses the KTX 2.0 container: the header, the data format descriptor, the metadata and the mip levels.
#pragma once

#include <tessera/image.h>

#include <string>
#include <vector>

#include "core/buffer.h"
#include "io/file.h"

namespace tessera::ktx {

enum class Encoding { plain, etc1s, uastc };
enum class Supercompression : std::uint32_t { none, basis_lz, zstandard, zlib };

struct Container {
  // Throws an `Error` unless the file is a single 2D image in an encoding that can be decoded.
  explicit Container(Bytes file);

  // Returns the `length` bytes that a level holds under Zstandard or zlib. They may be kept in `storage`.
  [[nodiscard]] Bytes inflated(int level, std::size_t length, Buffer<std::uint8_t>& storage) const;

  Size size;
  Encoding encoding = Encoding::plain;
  Supercompression supercompression = Supercompression::none;
  // The bytes of a plain texel, or the slices of an ETC1S image.
  int channels = 0;
  // For each channel of the result, the decoded channel that it takes (r, g, b or a), or a constant (0 or 1).
  std::string swizzle;
  bool right_to_left = false, bottom_up = false;
  Bytes global_data;
  std::vector<Bytes> levels;  // The largest comes first.
};

}  // namespace tessera::ktx
