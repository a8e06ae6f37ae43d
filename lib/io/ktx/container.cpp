#include "io/ktx/container.h"

#include <tessera/error.h>
#include <zlib.h>
#if TESSERA_ZSTD
#include <zstd.h>
#endif

#include <algorithm>
#include <array>
#include <climits>
#include <memory>
#include <new>

#include "core/check.h"
#include "core/interrupt.h"
#include "io/fields.h"

namespace tessera::ktx {
namespace {

// The offsets of the header's fields.
namespace header {
constexpr int vk_format = 12, width = 20, height = 24, depth = 28, layers = 32, faces = 36, levels = 40,
              supercompression = 44, descriptor = 48, metadata = 56, global_data = 64, level_index = 80;
}

struct PlainFormat {
  std::uint32_t unorm, srgb;  // These are values of VkFormat.
  int channels;
  const char* swizzle;
};

constexpr std::array<PlainFormat, 6> plain_formats{{{9, 15, 1, "rrr1"},
                                                    {16, 22, 2, "rg01"},
                                                    {23, 29, 3, "rgb1"},
                                                    {30, 36, 3, "bgr1"},
                                                    {37, 43, 4, "rgba"},
                                                    {44, 50, 4, "bgra"}}};

void read_plain_format(std::uint32_t vk_format, Container& image) {
  for (const PlainFormat& format : plain_formats) {
    if (vk_format != format.unorm && vk_format != format.srgb) continue;
    image.channels = format.channels;
    image.swizzle = format.swizzle;
    return;
  }
  throw Error(text("its VkFormat is ", vk_format, ", and only ETC1S, UASTC and plain 8-bit formats are supported"));
}

// The data format descriptor tells the two Basis Universal encodings apart, and names their channels.
void read_basis_format(const Fields& descriptor, Container& image) {
  constexpr int etc1s = 163, uastc = 166, first_sample = 28, sample_size = 16;
  const auto channel_of = [&](int sample) {
    return descriptor.at<std::uint8_t>(first_sample + sample * sample_size + 3) & 15;
  };
  const int model = descriptor.at<std::uint8_t>(12);
  if (model == etc1s) {
    constexpr int green = 4;
    image.encoding = Encoding::etc1s;
    image.channels = descriptor.at<std::uint16_t>(10) >= first_sample - 4 + 2 * sample_size ? 2 : 1;
    image.swizzle = image.channels == 1 ? "rgb1" : channel_of(1) == green ? "ra01" : "rgba";
  } else if (model == uastc) {
    // The channel types are RGB (0), RGBA (3), RRR (4), RRRG (5) and RG (6).
    constexpr std::array swizzles{"rgb1", "rgba", "rgba", "rgba", "rrr1", "ra01", "rg01"};
    image.encoding = Encoding::uastc;
    image.swizzle = channel_of(0) < std::ssize(swizzles) ? swizzles[channel_of(0)] : "rgba";
  } else {
    throw Error(text("its colour model is ", model, ", which is neither ETC1S nor UASTC"));
  }
}

void apply_swizzle(std::string_view swizzle, Container& image) {
  if (swizzle.size() != 4 || swizzle.find_first_not_of("rgba01") != std::string_view::npos)
    throw Error("its KTXswizzle is invalid");
  const std::string stored = image.swizzle;
  for (int i = 0; i < 4; ++i) {
    const std::size_t channel = std::string_view("rgba").find(swizzle[i]);
    image.swizzle[i] = channel < 4 ? stored[channel] : swizzle[i];
  }
}

void read_metadata(Bytes bytes, Container& image) {
  const Fields fields(bytes);
  for (std::uint64_t offset = 0; offset + 4 < bytes.size();) {
    const std::string_view entry = as_text(fields.range(offset + 4, fields.at(offset)));
    offset += 4 + (entry.size() + 3) / 4 * 4;
    const std::string_view key = entry.substr(0, entry.find('\0'));
    const std::string_view rest = entry.substr(std::min(key.size() + 1, entry.size()));
    const std::string_view value = rest.substr(0, rest.find('\0'));
    if (key == "KTXswizzle") apply_swizzle(value, image);
    if (key == "KTXorientation") {
      image.right_to_left = value.starts_with('l');
      image.bottom_up = value.size() > 1 && value[1] == 'u';
    }
  }
}

// Decompression can be interrupted after each step of this many bytes.
constexpr std::size_t step_size = 1 << 22;
constexpr const char* damaged_level = "a mip level is damaged, or cut short";

#if TESSERA_ZSTD
void inflate_zstandard(Bytes packed, std::span<std::uint8_t> result) {
  const std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context(ZSTD_createDCtx(), ZSTD_freeDCtx);
  if (!context) throw std::bad_alloc();
  ZSTD_inBuffer input{packed.data(), packed.size(), 0};
  ZSTD_outBuffer output{result.data(), 0, 0};
  while (output.pos < result.size()) {
    check_interrupt();
    const std::size_t progress = input.pos + output.pos;
    output.size = std::min(output.pos + step_size, result.size());
    if (ZSTD_isError(ZSTD_decompressStream(context.get(), &output, &input)) != 0 || input.pos + output.pos == progress)
      throw Error(damaged_level);
  }
}
#endif

void inflate_zlib(Bytes packed, std::span<std::uint8_t> result) {
  z_stream stream{};
  if (inflateInit(&stream) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> end(&stream, inflateEnd);
  stream.next_in = const_cast<std::uint8_t*>(packed.data());
  stream.next_out = result.data();
  while (stream.total_out < result.size()) {
    check_interrupt();
    stream.avail_in = std::min(step_size, packed.size() - stream.total_in);
    stream.avail_out = std::min(step_size, result.size() - stream.total_out);
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && (status != Z_STREAM_END || stream.total_out < result.size())) throw Error(damaged_level);
  }
}

}  // namespace

Container::Container(Bytes file) {
  const Fields fields(file);
  // A 1D texture has a height of 0.
  const std::uint32_t width = fields.at(header::width), height = std::max(fields.at(header::height), 1U);
  if (width == 0 || std::max(width, height) > INT_MAX - 3) throw Error("its size is invalid");
  if (fields.at(header::depth) > 1 || fields.at(header::layers) > 1 || fields.at(header::faces) != 1)
    throw Error("it is a cube map, an array or a volume, and only single 2D images are supported");
  size = {static_cast<int>(width), static_cast<int>(height)};

  const auto section = [&](int field) { return fields.range(fields.at(field), fields.at(field + 4)); };
  const auto long_section = [&](int field) {
    return fields.range(fields.at<std::uint64_t>(field), fields.at<std::uint64_t>(field + 8));
  };
  const Fields descriptor(section(header::descriptor));
  if (const std::uint32_t vk_format = fields.at(header::vk_format); vk_format != 0)
    read_plain_format(vk_format, *this);
  else
    read_basis_format(descriptor, *this);
  read_metadata(section(header::metadata), *this);
  const bool is_premultiplied = (descriptor.at<std::uint8_t>(15) & 1) != 0;
  if (is_premultiplied && swizzle[3] != '1') throw Error("its alpha is premultiplied, which is not supported");

  supercompression = Supercompression{fields.at(header::supercompression)};
  if (supercompression > Supercompression::zlib ||
      (supercompression == Supercompression::basis_lz) != (encoding == Encoding::etc1s))
    throw Error(text("its supercompression scheme, ", fields.at(header::supercompression), ", is not supported"));
#if !TESSERA_ZSTD
  if (supercompression == Supercompression::zstandard)
    throw Error("it is compressed with Zstandard, and Tessera was built without libzstd");
#endif
  global_data = long_section(header::global_data);

  const std::uint32_t count = std::max(fields.at(header::levels), 1U);
  if (count > 32 || std::max(width, height) >> (count - 1) == 0) throw Error("it has too many mip levels for its size");
  for (int level = 0; level < static_cast<int>(count); ++level)
    levels.push_back(long_section(header::level_index + 24 * level));
}

Bytes Container::inflated(int level, std::size_t length, Buffer<std::uint8_t>& storage) const {
  if (supercompression == Supercompression::none) return Fields(levels[level]).range(0, length);
  storage = Buffer<std::uint8_t>(length, Pages::small);
  const std::span result(storage.data(), length);
  if (supercompression == Supercompression::zlib) inflate_zlib(levels[level], result);
#if TESSERA_ZSTD
  if (supercompression == Supercompression::zstandard) inflate_zstandard(levels[level], result);
#endif
  return result;
}

}  // namespace tessera::ktx
