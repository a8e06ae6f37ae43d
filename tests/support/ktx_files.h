// Writes small KTX2 files. The writers choose their codes at random, so that they reach every rule of the formats.
#pragma once

#include <tessera/image.h>

#include <string>
#include <vector>

#include "support/scenes.h"

namespace tessera::test {

// Fills each byte from its least significant bit up.
class BitWriter {
 public:
  BitWriter& put(std::uint64_t value, int count);
  [[nodiscard]] const std::string& bytes() const { return bytes_; }

 private:
  std::string bytes_;
  int count_ = 0;
};

struct KtxFile {
  static constexpr int rgba8 = 37, etc1s = 163, uastc = 166;

  [[nodiscard]] std::string bytes() const;

  Size size;
  std::vector<std::string> levels;  // They are not yet compressed by Zstandard (scheme 2) or zlib (scheme 3).
  int vk_format = 0, color_model = 1, supercompression = 0;
  std::vector<int> channel_types{0};
  std::vector<std::pair<std::string, std::string>> metadata{};
  std::string global_data{};
};

std::string bytes_of_texels(const Image<Rgba8>& image);

// Returns a BasisLZ file of random ETC1S blocks with two mip levels, and the texels of those.
std::pair<KtxFile, std::vector<Image<Rgba8>>> random_etc1s(Random& random, Size size, bool has_alpha);

}  // namespace tessera::test
