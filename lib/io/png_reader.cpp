// Decodes PNG images row by row. A row at a time needs little memory, and can be interrupted.
#include <tessera/error.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <vector>

#include "io/codecs.h"
#include "io/png_chunks.h"
#include "io/png_filters.h"

namespace tessera {
namespace png {
namespace {

// Converts rows of samples in any of PNG's formats to 8-bit RGBA.
class RowConverter {
 public:
  RowConverter(const Header& header, const Chunks& chunks) : header_(header) {
    const Bytes alphas = chunks.transparency;
    const bool has_key =
        (header.color == Header::grey || header.color == Header::rgb) && std::ssize(alphas) == 2 * header.channels();
    // The colour key has two bytes for each channel, whatever the depth.
    for (std::size_t i = 0; has_key && i < alphas.size(); ++i) {
      if (header.depth == 16 || i % 2 == 1) key_.push_back(alphas[i]);
    }
    if (header.color == Header::indexed) {
      if (chunks.palette.size() < 3) throw Error("it has no palette");
      for (std::size_t i = 0; i < table_.size(); ++i) {
        const auto part = [&](int c) {
          return 3 * i + c < chunks.palette.size() ? chunks.palette[3 * i + c] : std::uint8_t{0};
        };
        table_[i] = {part(0), part(1), part(2), i < alphas.size() ? alphas[i] : opaque};
      }
    } else if (uses_table()) {
      for (int i = 0, last = (1 << header.depth) - 1; i <= last; ++i) {
        const auto grey = static_cast<std::uint8_t>(255 * i / last);
        table_[i] = {grey, grey, grey, has_key && (key_[0] & last) == i ? clear : opaque};
      }
    }
  }

  void convert(const std::uint8_t* samples, std::span<Rgba8> texels) const {
    if (uses_table()) return look_up(samples, texels);
    if (header_.depth == 8 && header_.color == Header::rgba) {
      std::memcpy(texels.data(), samples, texels.size_bytes());
    } else if (header_.depth == 8 && header_.color == Header::rgb && key_.empty()) {
      add_alpha(samples, texels);
    } else {
      take_high_bytes(samples, texels);
    }
    if (header_.apple) std::ranges::transform(texels, texels.begin(), from_premultiplied_bgra);
  }

 private:
  static constexpr std::uint8_t clear = 0, opaque = 255;

  static Rgba8 from_premultiplied_bgra(Rgba8 t) {
    const auto straight = [&](int value) {
      return static_cast<std::uint8_t>(std::min((255 * value + t.a / 2) / std::max<int>(t.a, 1), 255));
    };
    return {straight(t.b), straight(t.g), straight(t.r), t.a};
  }

  // The last load reads one byte of the row's padding.
  static void add_alpha(const std::uint8_t* samples, std::span<Rgba8> texels) {
#pragma GCC unroll 4
    for (Rgba8& texel : texels) {
      std::uint32_t word = 0;
      std::memcpy(&word, samples, sizeof(word));
      word |= std::bit_cast<std::uint32_t>(Rgba8{.a = opaque});
      std::memcpy(static_cast<void*>(&texel), &word, sizeof(word));
      samples += 3;
    }
  }

  [[nodiscard]] bool uses_table() const { return header_.channels() == 1 && header_.depth <= 8; }

  void look_up(const std::uint8_t* samples, std::span<Rgba8> texels) const {
    const std::size_t depth = header_.depth, mask = (1 << depth) - 1;
    for (std::size_t x = 0, bit = 0; x < texels.size(); ++x, bit += depth)
      texels[x] = table_[samples[bit / 8] >> (8 - depth - bit % 8) & mask];
  }

  void take_high_bytes(const std::uint8_t* samples, std::span<Rgba8> texels) const {
    const int channels = header_.channels(), sample_bytes = header_.depth / 8, next = channels < 3 ? 0 : sample_bytes;
    for (Rgba8& texel : texels) {
      const bool is_key = !key_.empty() && std::equal(key_.begin(), key_.end(), samples);
      const std::uint8_t alpha = channels % 2 == 0 ? samples[(channels - 1) * sample_bytes] : is_key ? clear : opaque;
      texel = {samples[0], samples[next], samples[2 * next], alpha};
      samples += channels * sample_bytes;
    }
  }

  Header header_;
  std::array<Rgba8, 256> table_{};  // The texel for each palette index or grey level.
  std::vector<std::uint8_t> key_;   // The samples of the colour that is transparent, if there is one.
};

// The texels of one interlacing pass: the first of them, and their spacing.
struct Pass {
  int x, y, step_x, step_y;
};
constexpr std::array<Pass, 7> adam7{
    {{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8}, {2, 0, 4, 4}, {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}}};
constexpr std::array<Pass, 1> single_pass{{{0, 0, 1, 1}}};

// Reads the rows of an image in the order of the file.
class RowReader {
 public:
  RowReader(Bytes file, const Header& header, bool reads_all)
      : header_(header), chunks_(file), converter_(header, chunks_), inflater_(chunks_.data, !header.apple) {
    if (reads_all && !header.interlaced)
      inflater_.read_ahead((1 + header.row_bytes(header.size.width)) * header.size.height);
  }

  // Each row starts with the type of its filter. `unfilter_row` reads past its end.
  void start_pass(std::size_t width) {
    row_bytes_ = header_.row_bytes(width);
    row_.assign(1 + row_bytes_ + unfilter_padding, 0);
    above_ = row_;
  }

  void read(std::span<Rgba8> texels) {
    inflater_.read(std::span(row_).first(1 + row_bytes_));
    unfilter_row(row_[0], header_.row_bytes(1), std::span(row_).subspan(1, row_bytes_), &above_[1]);
    converter_.convert(&row_[1], texels);
    row_.swap(above_);
  }

 private:
  Header header_;
  Chunks chunks_;
  RowConverter converter_;
  Inflater inflater_;
  std::size_t row_bytes_ = 0;
  std::vector<std::uint8_t> row_, above_;
};

SourceImage::Texels decode(Bytes bytes, const TexelVisitor& visit) {
  const Header header = read_header(bytes);
  RowReader rows(bytes, header, !visit);
  const std::shared_ptr<Rgba8> texels = allocate_texels(header.size);
  const ImageView<Rgba8> image(texels.get(), header.size);

  for (const Pass& pass : header.interlaced ? std::span<const Pass>(adam7) : single_pass) {
    std::vector<Rgba8> converted((header.size.width - pass.x + pass.step_x - 1) / pass.step_x);
    rows.start_pass(converted.size());
    for (int y = pass.y; y < header.size.height && !converted.empty(); y += pass.step_y) {
      const std::span<Rgba8> into = pass.step_x == 1 ? std::span(image.row(y), converted.size()) : converted;
      rows.read(into);
      for (int i = 0; pass.step_x > 1 && i < std::ssize(into); ++i) image(pass.x + i * pass.step_x, y) = into[i];
      if (visit && !visit(into)) return texels;
    }
  }
  return texels;
}

SourceImage::Texels decode_reduced(Bytes bytes, const Reduction& reduction) {
  const Header header = read_header(bytes);
  if (header.interlaced) return reduce_texels({decode(bytes, {}).get(), header.size}, reduction);
  RowReader rows(bytes, header, true);
  ImageReducer reducer(header.size, reduction);
  rows.start_pass(header.size.width);
  for (int y = 0; y < header.size.height; ++y) {
    rows.read(reducer.next_row());
    reducer.add_row();
  }
  return reducer.finish();
}

}  // namespace
}  // namespace png

const Decoder png_decoder{[](Bytes bytes) { return png::read_header(bytes).size; }, png::may_have_alpha, png::decode,
                          png::decode_reduced};

}  // namespace tessera
