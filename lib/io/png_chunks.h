// The container of a PNG file: its chunks, and the compressed stream in them. The functions throw `Error`.
#pragma once

#include <tessera/image.h>
#include <zlib.h>

#include <span>
#include <vector>

#include "core/buffer.h"
#include "io/file.h"

namespace tessera::png {

struct Header {
  enum ColorType { grey = 0, rgb = 2, indexed = 3, grey_alpha = 4, rgba = 6 };

  [[nodiscard]] int channels() const { return color == rgb ? 3 : color == grey_alpha ? 2 : color == rgba ? 4 : 1; }
  [[nodiscard]] std::size_t row_bytes(std::size_t width) const { return (width * channels() * depth + 7) / 8; }

  Size size;
  int depth = 0;  // Bits per sample.
  ColorType color = grey;
  bool interlaced = false;
  bool apple = false;  // Apple's CgBI variant has premultiplied BGRA texels, and no zlib header.
};

Header read_header(Bytes file);

// True if the image has an alpha channel or a tRNS chunk.
bool may_have_alpha(Bytes file);

// The chunks that make the picture. All others are skipped, wherever they are.
struct Chunks {
  explicit Chunks(Bytes file);

  Bytes palette, transparency;  // The contents of PLTE and tRNS.
  std::vector<Bytes> data;      // Each IDAT chunk, from its type to its checksum.
};

// Inflates the data chunks piece by piece, so that no more is decompressed than the image needs.
class Inflater {
 public:
  Inflater(std::span<const Bytes> chunks, bool has_zlib_header);
  Inflater(const Inflater&) = delete;
  ~Inflater() { inflateEnd(&stream_); }

  // Announces that `size` bytes will be read. A stream of moderate size is then inflated at once by libdeflate, which
  // is over twice as fast as zlib, but cannot be interrupted. A stream that libdeflate refuses is left to zlib.
  void read_ahead(std::size_t size);

  void read(std::span<std::uint8_t> into);

 private:
  void refill();

  std::span<const Bytes> chunks_;
  bool has_zlib_header_;
  Buffer<std::uint8_t> ahead_;
  Bytes unread_, inflated_;
  z_stream stream_{};
};

}  // namespace tessera::png
