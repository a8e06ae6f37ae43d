// Decodes BMP images in the RLE4 and RLE8 encodings, which stb_image lacks.
#include <tessera/error.h>

#include <algorithm>
#include <array>
#include <utility>

#include "core/interrupt.h"
#include "io/codecs.h"
#include "io/fields.h"

namespace tessera {
namespace {

// The offsets of the fields in the file header and the info header.
namespace bmp {
constexpr int data = 10, header_size = 14, width = 18, height = 22, compression = 30, colors = 46;
constexpr std::uint32_t smallest_header = 40, rle8 = 1, rle4 = 2;
}  // namespace bmp

Size run_length_size(Bytes bytes) {
  const Fields fields(bytes);
  return {fields.at<std::int32_t>(bmp::width), fields.at<std::int32_t>(bmp::height)};
}

std::array<Rgba8, 256> bmp_palette(const Fields& fields, std::uint32_t most_colors) {
  const std::uint64_t first = std::uint64_t{bmp::header_size} + fields.at(bmp::header_size);
  const std::uint32_t given = fields.at(bmp::colors), count = given == 0 ? most_colors : std::min(given, most_colors);
  std::array<Rgba8, 256> colors;
  colors.fill({0, 0, 0, 255});
  for (std::uint32_t i = 0; i < count && first + 4 * i < fields.at(bmp::data); ++i) {
    const Bytes bgr = fields.range(first + 4 * i, 3);
    colors[i] = {bgr[2], bgr[1], bgr[0], 255};
  }
  return colors;
}

// Texels that the file skips have the palette's first colour. Runs that leave the image are clipped.
SourceImage::Texels decode_run_length(Bytes bytes, const TexelVisitor& visit) {
  enum Escape { end_of_line, end_of_image, jump };
  const Fields fields(bytes);
  const Size size = run_length_size(bytes);
  const bool has_nibbles = fields.at(bmp::compression) == bmp::rle4;
  const std::array<Rgba8, 256> colors = bmp_palette(fields, has_nibbles ? 16 : 256);
  const std::shared_ptr<Rgba8> texels = allocate_texels(size);
  const auto row = [&](std::int64_t y) { return texels.get() + (size.height - 1 - y) * size.width; };
  for (int y = 0; y < size.height; ++y) {
    check_interrupt();
    std::fill_n(row(y), size.width, colors[0]);
  }

  std::int64_t x = 0, y = 0;
  std::uint64_t offset = fields.at(bmp::data);
  const auto take = [&](std::size_t count) { return fields.range(std::exchange(offset, offset + count), count); };
  // A run repeats its one byte. The bytes of a literal follow each other.
  const auto write = [&](int count, Bytes data) {
    for (int i = 0; i < count && x < size.width; ++i, ++x) {
      const int byte = data[(has_nibbles ? i / 2 : i) % data.size()];
      row(y)[x] = colors[!has_nibbles ? byte : i % 2 == 0 ? byte >> 4 : byte & 15];
    }
  };
  for (std::size_t step = 0; y < size.height - 1 || (y < size.height && x < size.width); ++step) {
    check_interrupt(step);
    const Bytes code = take(2);
    if (code[0] > 0) {
      write(code[0], code.last(1));
    } else if (code[1] == end_of_image) {
      break;
    } else if (code[1] == end_of_line) {
      x = 0;
      ++y;
    } else if (code[1] == jump) {
      const Bytes by = take(2);
      x += by[0];
      y += by[1];
    } else {
      const int length = has_nibbles ? (code[1] + 1) / 2 : code[1];
      write(code[1], take(length + length % 2));
    }
  }
  return shown_to(visit, texels, size);
}

}  // namespace

bool is_run_length_bmp(Bytes bytes) {
  if (!as_text(bytes).starts_with("BM") || bytes.size() < bmp::header_size + bmp::smallest_header) return false;
  const Fields fields(bytes);
  const std::uint32_t compression = fields.at(bmp::compression);
  return fields.at(bmp::header_size) >= bmp::smallest_header && (compression == bmp::rle8 || compression == bmp::rle4);
}

const Decoder run_length_bmp_decoder{run_length_size, [](Bytes) { return false; }, decode_run_length};

}  // namespace tessera
