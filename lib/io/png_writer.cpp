// Writes PNG files with libdeflate. With libpng and zlib, writing an image takes several times as long as rendering it.
#include <libdeflate.h>

#include <algorithm>
#include <memory>
#include <new>
#include <string>
#include <vector>

#include "core/buffer.h"
#include "io/writers.h"

namespace tessera {
namespace {

struct PngFormat {
  char bit_depth, color_type;
  int pixel_bytes;
};

constexpr PngFormat grey_8{8, 0, 1}, grey_16{16, 0, 2}, rgb_8{8, 2, 3}, rgba_8{8, 6, 4};

bool is_opaque(const RawImage& image) {
  for (int y = 0; y < image.size.height; ++y) {
    const std::span row(static_cast<const Rgba8*>(image.row(y)), image.size.width);
    if (!std::ranges::all_of(row, [](Rgba8 pixel) { return pixel.a == 255; })) return false;
  }
  return true;
}

const PngFormat& format_for(const RawImage& image) {
  if (image.channels == 1) return image.type == RawImage::uint16 ? grey_16 : grey_8;
  return image.channels == 3 || is_opaque(image) ? rgb_8 : rgba_8;
}

// Converts a row to PNG's layout: 16-bit samples become big-endian, and an opaque row loses its alpha.
void pack_row(const RawImage& image, int y, const PngFormat& format, std::uint8_t* to) {
  const auto* from = static_cast<const std::uint8_t*>(image.row(y));
  const std::size_t pixels = image.size.width;
  if (format.bit_depth == 16) {
    for (std::size_t i = 0; i < 2 * pixels; ++i) to[i] = from[i ^ 1];
  } else if (format.pixel_bytes < image.channels) {
    for (std::size_t x = 0; x < pixels; ++x) std::copy_n(from + 4 * x, 3, to + 3 * x);
  } else {
    std::copy_n(from, format.pixel_bytes * pixels, to);
  }
}

// The Paeth predictor: returns the neighbour closest to left + above - upper_left. 16-bit arithmetic lets the compiler
// vectorize it with more lanes.
std::uint8_t paeth(std::int16_t left, std::int16_t above, std::int16_t upper_left) {
  const auto size = [](int difference) {
    return std::max(static_cast<std::int16_t>(difference), static_cast<std::int16_t>(-difference));
  };
  const std::int16_t to_left = size(above - upper_left), to_above = size(left - upper_left),
                     to_upper_left = size(above + left - 2 * upper_left);
  const std::int16_t upper = to_above <= to_upper_left ? above : upper_left;
  return static_cast<std::uint8_t>(to_left <= std::min(to_above, to_upper_left) ? left : upper);
}

// Applies the Paeth filter to every row, since that filter suits rendered images.
Buffer<std::uint8_t> filtered_rows(const RawImage& image, const PngFormat& format) {
  constexpr std::uint8_t paeth_filter = 4;
  const std::size_t step = format.pixel_bytes, length = step * image.size.width;
  Buffer<std::uint8_t> rows((1 + length) * image.size.height);
  std::vector<std::uint8_t> current(step + length), previous = current;  // each row starts with a zero pixel
  for (int y = 0; y < image.size.height; ++y, current.swap(previous)) {
    pack_row(image, y, format, &current[step]);
    std::uint8_t* to = &rows[(1 + length) * y];
    *to++ = paeth_filter;
    const std::uint8_t *left = current.data(), *upper_left = previous.data();
    for (std::size_t i = 0; i < length; ++i)
      to[i] = left[i + step] - paeth(left[i], upper_left[i + step], upper_left[i]);
  }
  return rows;
}

std::string big_endian(std::size_t value) {
  return {static_cast<char>(value >> 24), static_cast<char>(value >> 16), static_cast<char>(value >> 8),
          static_cast<char>(value)};
}

void write_png_chunk(std::string_view type, std::string_view data, ByteSink& file) {
  const std::uint32_t checksum =
      libdeflate_crc32(libdeflate_crc32(0, type.data(), type.size()), data.data(), data.size());
  const std::string start = big_endian(data.size()) + std::string(type), end = big_endian(checksum);
  for (const std::string_view part : {std::string_view(start), data, std::string_view(end)})
    file.write(part.data(), part.size());
}

void write_idat_chunks(const Buffer<std::uint8_t>& rows, ByteSink& file) {
  constexpr int compression_level = 1;  // the default of 6 saves 5% of the size, and takes three to five times as long
  const std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> compressor(
      libdeflate_alloc_compressor(compression_level), libdeflate_free_compressor);
  if (!compressor) throw std::bad_alloc();
  Buffer<char> output(libdeflate_zlib_compress_bound(compressor.get(), rows.size()));
  const std::string_view compressed(output.data(), libdeflate_zlib_compress(compressor.get(), rows.data(), rows.size(),
                                                                            output.data(), output.size()));

  constexpr std::size_t max_chunk_size = 1 << 20;  // some readers reject chunks of more than 8 MB
  for (std::size_t at = 0; at < compressed.size(); at += max_chunk_size)
    write_png_chunk("IDAT", compressed.substr(at, max_chunk_size), file);
}

}  // namespace

void write_png(const RawImage& image, ByteSink& file) {
  const PngFormat& format = format_for(image);
  const std::string ihdr_fields{format.bit_depth, format.color_type, 0, 0, 0};  // deflated, filtered, not interlaced
  const std::string perceptual_intent(1, 0);

  file.write("\x89PNG\r\n\x1a\n", 8);
  write_png_chunk("IHDR", big_endian(image.size.width) + big_endian(image.size.height) + ihdr_fields, file);
  if (image.channels > 1) write_png_chunk("sRGB", perceptual_intent, file);
  write_idat_chunks(filtered_rows(image, format), file);
  write_png_chunk("IEND", "", file);
}

}  // namespace tessera
