// Decodes PNG images row by row. A row at a time needs no memory beyond the texels, and can be interrupted.
#include <tessera/error.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <cstring>
#include <vector>

#include "io/codecs.h"
#include "io/png_chunks.h"

namespace tessera {
namespace png {
namespace {

int paeth_predictor(int left, int above, int corner) {
  const int to_left = std::abs(above - corner), to_above = std::abs(left - corner),
            to_corner = std::abs(left + above - 2 * corner);
  const int other = to_above <= to_corner ? above : corner;
  return to_left <= std::min(to_above, to_corner) ? left : other;
}

// Undoes the filter of a row whose texels are `Step` bytes apart.
template <int Step>
void unfilter(int filter, std::span<std::uint8_t> row, const std::uint8_t* above) {
  const auto add = [row, above](const auto& predict) {
    std::array<int, Step> left{}, corner{};
    for (std::size_t at = 0; at < row.size(); at += Step) {
      for (int i = 0; i < Step; ++i) {
        const int up = above[at + i];
        left[i] = (row[at + i] + predict(left[i], up, corner[i])) & 0xff;
        corner[i] = up;
        row[at + i] = static_cast<std::uint8_t>(left[i]);
      }
    }
  };
  switch (filter) {
    case 0:
      return;
    case 1:
      return add([](int left, int, int) { return left; });
    case 2:
      return add([](int, int up, int) { return up; });
    case 3:
      return add([](int left, int up, int) { return (left + up) >> 1; });
    case 4:
      return add([](int left, int up, int corner) { return paeth_predictor(left, up, corner); });
    default:
      throw Error("its data is damaged");
  }
}

auto unfilter_for(const Header& header) {
  switch (header.row_bytes(1)) {
    case 1:
      return &unfilter<1>;
    case 2:
      return &unfilter<2>;
    case 3:
      return &unfilter<3>;
    case 4:
      return &unfilter<4>;
    case 6:
      return &unfilter<6>;
    default:
      return &unfilter<8>;
  }
}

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
      for (std::size_t x = 0; x < texels.size(); ++x)
        texels[x] = {samples[3 * x], samples[3 * x + 1], samples[3 * x + 2], opaque};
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

SourceImage::Texels decode(Bytes bytes, const TexelVisitor& visit) {
  const Header header = read_header(bytes);
  const Chunks chunks(bytes);
  const RowConverter converter(header, chunks);
  const auto unfilter_row = unfilter_for(header);
  Inflater inflater(chunks.data, !header.apple);
  const std::shared_ptr<Rgba8> texels = allocate_texels(header.size);
  const ImageView<Rgba8> image(texels.get(), header.size);

  for (const Pass& pass : header.interlaced ? std::span<const Pass>(adam7) : single_pass) {
    std::vector<Rgba8> converted((header.size.width - pass.x + pass.step_x - 1) / pass.step_x);
    // Each row starts with the type of its filter.
    std::vector<std::uint8_t> row(1 + header.row_bytes(converted.size())), above(row.size());
    for (int y = pass.y; y < header.size.height && !converted.empty(); y += pass.step_y, row.swap(above)) {
      inflater.read(row);
      unfilter_row(row[0], std::span(row).subspan(1), &above[1]);
      const std::span<Rgba8> into = pass.step_x == 1 ? std::span(image.row(y), converted.size()) : converted;
      converter.convert(&row[1], into);
      for (int i = 0; pass.step_x > 1 && i < std::ssize(into); ++i) image(pass.x + i * pass.step_x, y) = into[i];
      if (!visit(into)) return texels;
    }
  }
  return texels;
}

}  // namespace
}  // namespace png

const Decoder png_decoder{[](Bytes bytes) { return png::read_header(bytes).size; }, png::may_have_alpha, png::decode};

}  // namespace tessera
