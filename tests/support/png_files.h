// Builds PNG files chunk by chunk, in any format that the specification has.
#pragma once

#include <tessera/image.h>
#include <zlib.h>

#include <string>

namespace tessera::test {

inline std::string big_endian_word(std::size_t value) {
  return {static_cast<char>(value >> 24), static_cast<char>(value >> 16), static_cast<char>(value >> 8),
          static_cast<char>(value)};
}

inline std::string png_chunk(const std::string& type, const std::string& content) {
  const std::string body = type + content;
  return big_endian_word(content.size()) + body +
         big_endian_word(crc32_z(0, reinterpret_cast<const Bytef*>(body.data()), body.size()));
}

inline std::string deflated(const std::string& bytes) {
  uLongf size = compressBound(bytes.size());
  std::string result(size, '\0');
  compress(reinterpret_cast<Bytef*>(result.data()), &size, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
  return result.substr(0, size);
}

// The signature and the IHDR chunk.
inline std::string png_start(Size size, int depth, int color_type, bool interlaced = false) {
  return "\x89PNG\r\n\x1a\n" +
         png_chunk("IHDR", big_endian_word(size.width) + big_endian_word(size.height) +
                               std::string{static_cast<char>(depth), static_cast<char>(color_type), 0, 0, interlaced});
}

// An image of one colour at one bit for each texel, so that the file is tiny. Its data may hold `surplus` bytes too
// many.
inline std::string flat_png(Size size, Rgba8 color, std::size_t surplus = 0) {
  const std::string rows(std::size_t{1} * (1 + (size.width + 7) / 8) * size.height + surplus, '\0');
  const std::string rgba(reinterpret_cast<const char*>(&color), sizeof(color));
  return png_start(size, 1, 3) + png_chunk("PLTE", rgba.substr(0, 3)) + png_chunk("tRNS", rgba.substr(3)) +
         png_chunk("IDAT", deflated(rows)) + png_chunk("IEND", "");
}

}  // namespace tessera::test
