#include "io/png_chunks.h"

#include <libdeflate.h>
#include <tessera/error.h>

#include <algorithm>
#include <bit>
#include <chrono>
#include <cstring>
#include <limits>
#include <memory>
#include <new>

#include "core/interrupt.h"

namespace tessera::png {
namespace {

constexpr std::string_view signature = "\x89PNG\r\n\x1a\n";

std::uint32_t big_endian(Bytes bytes) {
  return std::uint32_t{bytes[0]} << 24 | bytes[1] << 16 | bytes[2] << 8 | bytes[3];
}

// Calls `visit` with the type, the content and the whole of each chunk after its length, until `visit` returns false.
void for_each_chunk(Bytes file, const auto& visit) {
  constexpr std::size_t framing = 12;
  if (!as_text(file).starts_with(signature)) throw Error("its header is damaged");
  Bytes rest = file.subspan(signature.size());
  for (std::size_t i = 0; rest.size() >= framing && big_endian(rest) <= rest.size() - framing; ++i) {
    check_interrupt(i);
    const std::size_t length = big_endian(rest);
    const std::string_view type = as_text(rest.subspan(4, 4));
    if (type == "IEND" || !visit(type, rest.subspan(8, length), rest.subspan(4, length + 8))) return;
    rest = rest.subspan(length + framing);
  }
}

// These take a chunk from its type to its checksum.
Bytes content_of(Bytes chunk) { return chunk.subspan(4, chunk.size() - 8); }
bool matches_checksum(Bytes chunk) {
  return libdeflate_crc32(0, chunk.data(), chunk.size() - 4) == big_endian(chunk.last(4));
}

bool is_valid_format(int color, unsigned depth) {
  if (color == Header::grey || color == Header::indexed)
    return std::has_single_bit(depth) && depth <= (color == Header::grey ? 16 : 8);
  return (color == Header::rgb || color == Header::grey_alpha || color == Header::rgba) && (depth == 8 || depth == 16);
}

}  // namespace

Header read_header(Bytes file) {
  Bytes fields;
  bool apple = false;
  for_each_chunk(file, [&](std::string_view type, Bytes content, Bytes) {
    apple |= type == "CgBI";
    if (type == "IHDR") fields = content;
    return type != "IHDR";
  });
  if (fields.size() != 13 || !is_valid_format(fields[9], fields[8]) || fields[10] != 0 || fields[11] != 0 ||
      fields[12] > 1)
    throw Error("its header is damaged");
  const std::uint64_t width = big_endian(fields), height = big_endian(fields.subspan(4));
  if (std::max(width, height) > std::numeric_limits<int>::max()) throw Error("its header is damaged");
  // Deflate compresses at most 1032 bytes into one, and a byte holds at most eight texels.
  constexpr std::uint64_t max_texels_per_byte = 1032 * 8;
  if (width * height > max_texels_per_byte * file.size()) throw Error("it is cut short");
  return {{static_cast<int>(width), static_cast<int>(height)},
          fields[8],
          static_cast<Header::ColorType>(fields[9]),
          fields[12] == 1,
          apple};
}

bool may_have_alpha(Bytes file) { return read_header(file).channels() % 2 == 0 || !Chunks(file).transparency.empty(); }

Chunks::Chunks(Bytes file) {
  for_each_chunk(file, [&](std::string_view type, Bytes content, Bytes whole) {
    if (type == "IDAT") data.push_back(whole);
    if (type == "PLTE" && (data.empty() || palette.empty())) palette = content;
    // As in libpng, a tRNS chunk after the data has no effect.
    if (type == "tRNS" && data.empty()) transparency = content;
    return true;
  });
}

Inflater::Inflater(std::span<const Bytes> chunks, bool has_zlib_header)
    : chunks_(chunks), has_zlib_header_(has_zlib_header) {
  if (inflateInit2(&stream_, has_zlib_header ? MAX_WBITS : -MAX_WBITS) != Z_OK) throw std::bad_alloc();
  inflateValidate(&stream_, 0);  // The chunks have checksums of their own, which are quicker to verify.
}

void Inflater::read_ahead(std::size_t size) {
  // These bound the memory, and the time that a stream of nothing but block headers takes.
  constexpr std::size_t max_size = 17 << 20, max_compressed = 8 << 20;
  constexpr std::chrono::seconds longest_time{2};
  std::size_t compressed = 0;
  for (const Bytes chunk : chunks_) compressed += content_of(chunk).size();
  const Interrupt* interrupt = current_interrupt();
  const bool is_urgent = interrupt != nullptr && interrupt->deadline &&
                         *interrupt->deadline < std::chrono::steady_clock::now() + longest_time;
  if (!has_zlib_header_ || is_urgent || size > max_size || compressed > max_compressed ||
      !std::ranges::all_of(chunks_, matches_checksum))
    return;

  std::vector<std::uint8_t> joined;
  joined.reserve(compressed);
  for (const Bytes chunk : chunks_) joined.insert(joined.end(), content_of(chunk).begin(), content_of(chunk).end());
  const std::unique_ptr<libdeflate_decompressor, void (*)(libdeflate_decompressor*)> decompressor(
      libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  if (!decompressor) throw std::bad_alloc();
  ahead_ = Buffer<std::uint8_t>(size, Pages::small);
  if (libdeflate_zlib_decompress(decompressor.get(), joined.data(), joined.size(), ahead_.data(), size, nullptr) ==
      LIBDEFLATE_SUCCESS)
    inflated_ = {ahead_.data(), size};
}

void Inflater::read(std::span<std::uint8_t> into) {
  if (!inflated_.empty()) {
    check_interrupt();
    std::memcpy(into.data(), inflated_.data(), into.size());
    inflated_ = inflated_.subspan(into.size());
    return;
  }
  stream_.next_out = into.data();
  stream_.avail_out = static_cast<uInt>(into.size());
  while (true) {
    check_interrupt();
    const int status = inflate(&stream_, Z_NO_FLUSH);
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (stream_.avail_out == 0) return;
    if (status == Z_STREAM_END) throw Error("it is cut short");
    if (status != Z_OK && status != Z_BUF_ERROR) throw Error("its data is damaged");
    refill();
  }
}

void Inflater::refill() {
  // Compressed data need not produce any output, so it is given in steps between which an interrupt can act.
  constexpr std::size_t step = 1 << 16;
  if (unread_.empty()) {
    if (chunks_.empty()) throw Error("it is cut short");
    const Bytes chunk = chunks_.front();
    chunks_ = chunks_.subspan(1);
    if (!matches_checksum(chunk)) throw Error("its data does not match its checksum");
    unread_ = content_of(chunk);
  }
  stream_.next_in = const_cast<Bytef*>(unread_.data());
  stream_.avail_in = static_cast<uInt>(std::min(step, unread_.size()));
  unread_ = unread_.subspan(stream_.avail_in);
}

}  // namespace tessera::png
