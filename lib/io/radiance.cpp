// Reads and writes Radiance HDR (RGBE) files: three 8-bit mantissas with a shared exponent, in rows that may be
// run-length encoded.
#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "core/check.h"
#include "core/interrupt.h"
#include "io/codecs.h"
#include "io/tokenizer.h"
#include "io/writers.h"

namespace tessera {
namespace {

using Rgbe = std::array<std::uint8_t, 4>;

// The format allows run-length encoding (RLE) only for these row widths.
bool allows_rle(int width) { return width >= 8 && width < 0x8000; }

class RadianceReader {
 public:
  explicit RadianceReader(Bytes bytes) : rest_(bytes) {}

  HdrImage read(const HdrCallbacks& callbacks) {
    for (std::string_view line = next_line(); !line.empty(); line = next_line()) {
      check_interrupt();
      if (line.starts_with("FORMAT=") && line.find("rgbe") == std::string_view::npos)
        throw Error(in_quotes(line) + " is not supported");
    }
    Tokenizer resolution(next_line());
    const std::string_view y_axis = resolution.next();
    const double height = resolution.number().value_or(0);
    const std::string_view x_axis = resolution.next();
    const double width = resolution.number().value_or(0);
    const bool has_area = width >= 1 && height >= 1;
    if (!y_axis.ends_with('Y') || x_axis != "+X" || !has_area)
      throw Error("its size is not given as -Y height +X width");
    callbacks.check_size(width, height, 1);
    // Run-length encoding cannot store more than 16 pixels per byte.
    if (width * height > 16 * static_cast<double>(rest_.size())) throw Error("it is cut short");

    HdrImage image({static_cast<int>(width), static_cast<int>(height)});
    std::array<float, 256> scales{};
    for (int exponent = 1; exponent < 256; ++exponent) scales[exponent] = std::ldexp(1.0f, exponent - 136);
    std::vector<Rgbe> row(image.size.width);
    for (int y = 0; y < image.size.height; ++y) {
      check_interrupt();
      read_row(row);
      std::ranges::transform(row, image.row(y_axis == "+Y" ? image.size.height - 1 - y : y), [&](const Rgbe& p) {
        const auto value = [&](int c) { return static_cast<float>(p[c]) * scales[p[3]]; };
        return Xyz{value(0), value(1), value(2)};
      });
    }
    return image;
  }

 private:
  Bytes take(std::size_t count) {
    if (count > rest_.size()) throw Error("it is cut short");
    return std::exchange(rest_, rest_.subspan(count)).first(count);
  }

  std::string_view next_line() {
    const std::size_t end = std::min(as_text(rest_).find('\n'), rest_.size());
    return Tokenizer(as_text(take(end + 1))).rest();
  }

  void read_row(std::vector<Rgbe>& row) {
    if (!allows_rle(static_cast<int>(row.size())) || !as_text(rest_).starts_with("\2\2") || rest_.size() < 4 ||
        rest_[2] >= 128) {
      for (Rgbe& pixel : row) {
        if (as_text(rest_).starts_with("\1\1\1"))
          throw Error("its runs are coded in the old way, which is not supported");
        std::ranges::copy(take(4), pixel.begin());
      }
      return;
    }
    if (const Bytes head = take(4); head[2] * std::size_t{256} + head[3] != row.size())
      throw Error("a row has the wrong length");
    for (int c = 0; c < 4; ++c) {
      for (std::size_t x = 0; x < row.size();) {
        const std::size_t code = take(1)[0], length = code > 128 ? code - 128 : code;
        if (length == 0 || length > row.size() - x) throw Error("a row has the wrong length");
        const Bytes values = take(code > 128 ? 1 : length);
        for (std::size_t i = 0; i < length; ++i) row[x++][c] = values[code > 128 ? 0 : i];
      }
    }
  }

  Bytes rest_;
};

Rgbe to_rgbe(const RgbaFloat& pixel) {
  const auto value = [&](float straight) { return straight * pixel.a > 0 ? std::min(straight * pixel.a, 1e37f) : 0; };
  const float r = value(pixel.r), g = value(pixel.g), b = value(pixel.b), max_channel = std::max({r, g, b});
  if (max_channel < 1e-30f) return {};
  int exponent = 0;
  std::frexp(max_channel, &exponent);
  const auto byte = [&](float channel) {
    return static_cast<std::uint8_t>(std::min(std::lround(std::ldexp(channel, 8 - exponent)), 255L));
  };
  return {byte(r), byte(g), byte(b), static_cast<std::uint8_t>(exponent + 128)};
}

}  // namespace

HdrImage decode_radiance(Bytes bytes, const HdrCallbacks& callbacks) { return RadianceReader(bytes).read(callbacks); }

// Rows are written without run-length encoding. A pixel's largest mantissa is at least 128, so no pixel can be mistaken
// for an RLE marker.
void write_radiance(ImageView<const RgbaFloat> image, ByteSink& file) {
  const std::string header =
      text("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y ", image.size().height, " +X ", image.size().width, "\n");
  file.write(header.data(), header.size());
  std::vector<Rgbe> row(image.size().width);
  for (int y = 0; y < image.size().height; ++y) {
    std::transform(image.row(y), image.row(y) + row.size(), row.begin(), to_rgbe);
    file.write(row.data(), row.size() * sizeof(Rgbe));
  }
}

}  // namespace tessera
