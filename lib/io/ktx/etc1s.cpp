#include "io/ktx/etc1s.h"

#include <algorithm>
#include <utility>

#include "core/interrupt.h"
#include "io/fields.h"
#include "io/ktx/huffman.h"

namespace tessera::ktx {
namespace {

using Palette = Etc1sImage::Palette;
using Indices = Etc1sImage::Indices;

// An endpoint is a colour of 5 bits per channel, and a row of ETC1's table of intensity modifiers.
Palette palette_of(const std::array<std::uint32_t, 3>& color, std::uint32_t intensity) {
  constexpr std::array<std::array<int, 2>, 8> modifiers{
      {{2, 8}, {5, 17}, {9, 29}, {13, 42}, {18, 60}, {24, 80}, {33, 106}, {47, 183}}};
  const auto shade = [&](int modifier) {
    const auto channel = [&](int i) {
      return static_cast<std::uint8_t>(std::clamp(static_cast<int>(color[i] << 3 | color[i] >> 2) + modifier, 0, 255));
    };
    return Rgba8{channel(0), channel(1), channel(2), 255};
  };
  const auto [small, large] = modifiers[intensity];
  return {shade(-large), shade(-small), shade(small), shade(large)};
}

std::vector<Palette> read_endpoints(BitReader bits, std::size_t count) {
  const std::array color_codes{HuffmanCode(bits), HuffmanCode(bits), HuffmanCode(bits)};
  const HuffmanCode intensity_code(bits);
  const bool is_grey = bits.read(1) != 0;
  std::array<std::uint32_t, 3> color{16, 16, 16};
  std::uint32_t intensity = 0;
  std::vector<Palette> endpoints(count);
  for (Palette& endpoint : endpoints) {
    intensity = (intensity + intensity_code.read(bits)) % 8;
    for (std::uint32_t& value : std::span(color).first(is_grey ? 1 : 3))
      value = (value + color_codes[value < 10 ? 0 : value < 22 ? 1 : 2].read(bits)) % 32;
    if (is_grey) color[1] = color[2] = color[0];
    endpoint = palette_of(color, intensity);
  }
  return endpoints;
}

std::vector<std::uint32_t> read_selectors(BitReader bits, std::size_t count) {
  if (bits.read(2) != 0) fail_as_damaged();
  std::vector<std::uint32_t> selectors(count);
  const auto read_rows = [](const auto& read_row) {
    std::uint32_t rows = 0;
    for (int row = 0; row < 4; ++row) rows |= (read_row() & 255) << (8 * row);
    return rows;
  };
  const auto raw = [&] { return bits.read(8); };
  if (bits.read(1) != 0) {
    for (std::uint32_t& selector : selectors) selector = read_rows(raw);
    return selectors;
  }
  const HuffmanCode code(bits);
  for (std::size_t i = 0; i < count; ++i)
    selectors[i] = i == 0 ? read_rows(raw) : selectors[i - 1] ^ read_rows([&] { return code.read(bits); });
  return selectors;
}

// What all slices of a file share.
struct SliceCodes {
  SliceCodes(BitReader bits, std::uint32_t endpoint_count, std::uint32_t selector_count)
      : prediction(bits),
        endpoint_delta(bits),
        selector(bits),
        selector_run(bits),
        history_size(bits.read(13)),
        endpoints(endpoint_count),
        selectors(selector_count) {}

  HuffmanCode prediction, endpoint_delta, selector, selector_run;
  std::uint32_t history_size, endpoints, selectors;
};

// Reads the symbols that say, for each block of a 2×2 group, how its endpoint is predicted.
class PredictionReader {
 public:
  std::uint8_t next(BitReader& bits, const SliceCodes& codes) {
    constexpr std::uint32_t run_symbol = 256;
    if (repeats_ > 0) {
      --repeats_;
    } else if (const std::uint32_t symbol = codes.prediction.read(bits); symbol == run_symbol) {
      repeats_ = bits.read_variable(4) + 2;
    } else {
      last_ = symbol;
    }
    return last_;
  }

 private:
  std::uint32_t repeats_ = 0;
  std::uint8_t last_ = 0;
};

// Reads selector indices. Recent ones are kept in a history, which approximates a move-to-front list.
class SelectorReader {
 public:
  explicit SelectorReader(const SliceCodes& codes) : history_(codes.history_size), rover_(history_.size() / 2) {}

  std::uint16_t next(BitReader& bits, const SliceCodes& codes) {
    if (repeats_ > 0) {
      --repeats_;
      return recall(0);
    }
    const std::uint32_t symbol = codes.selector.read(bits);
    if (symbol < codes.selectors) return remember(symbol);
    if (symbol != codes.selectors + history_.size()) return recall(symbol - codes.selectors);
    constexpr std::uint32_t long_run = 63;
    const std::uint32_t run = codes.selector_run.read(bits);
    repeats_ = (run == long_run ? bits.read_variable(7) : run) + 2;
    return recall(0);
  }

 private:
  std::uint16_t remember(std::uint16_t selector) {
    if (history_.empty()) return selector;
    history_[rover_] = selector;
    if (++rover_ == history_.size()) rover_ = history_.size() / 2;
    return selector;
  }

  std::uint16_t recall(std::size_t index) {
    if (index >= history_.size()) fail_as_damaged();
    std::swap(history_[index], history_[index / 2]);
    return history_[index / 2];
  }

  std::vector<std::uint16_t> history_;
  std::size_t rover_;
  std::uint32_t repeats_ = 0;
};

std::vector<Indices> read_slice(BitReader bits, const SliceCodes& codes, Size size) {
  enum Prediction { left, above, above_left, delta };
  const std::size_t columns = blocks_in(size.width), rows = blocks_in(size.height);
  std::vector<Indices> blocks;
  blocks.reserve(columns * rows);
  std::vector<std::uint8_t> groups((columns + 1) / 2);
  PredictionReader predictions;
  SelectorReader selectors(codes);
  std::uint32_t endpoint = 0;
  for (std::size_t y = 0; y < rows; ++y) {
    check_interrupt();
    for (std::size_t x = 0; x < columns; ++x) {
      if (x % 2 == 0 && y % 2 == 0) groups[x / 2] = predictions.next(bits, codes);
      const int prediction = groups[x / 2] >> (x % 2 * 2 + y % 2 * 4) & 3;
      if (prediction == delta) {
        endpoint += codes.endpoint_delta.read(bits);
        if (endpoint >= codes.endpoints) endpoint -= codes.endpoints;
        if (endpoint >= codes.endpoints) fail_as_damaged();
      } else {
        const std::size_t dx = prediction == above ? 0 : 1, dy = prediction == left ? 0 : 1;
        if (x < dx || y < dy) fail_as_damaged();
        endpoint = blocks[(y - dy) * columns + x - dx].endpoint;
      }
      blocks.push_back({static_cast<std::uint16_t>(endpoint), selectors.next(bits, codes)});
    }
  }
  return blocks;
}

}  // namespace

Etc1sImage::Etc1sImage(const Container& file, int level, Size size) {
  // The global data has a header, a descriptor for each image, and then three sections.
  constexpr std::uint64_t header_size = 20, descriptor_size = 20;
  const Fields global(file.global_data);
  std::uint64_t offset = header_size + descriptor_size * file.levels.size();
  const auto next_section = [&](int length_field) {
    const Bytes section = global.range(offset, global.at(length_field));
    offset += section.size();
    return BitReader(section);
  };
  endpoints_ = read_endpoints(next_section(4), global.at<std::uint16_t>(0));
  selectors_ = read_selectors(next_section(8), global.at<std::uint16_t>(2));
  if (endpoints_.empty() || selectors_.empty()) fail_as_damaged();
  const SliceCodes codes(next_section(12), endpoints_.size(), selectors_.size());

  const Fields descriptor(global.range(header_size + descriptor_size * level, descriptor_size));
  const auto slice = [&](int field) {
    const Bytes bytes = Fields(file.levels[level]).range(descriptor.at(field), descriptor.at(field + 4));
    return read_slice(BitReader(bytes), codes, size);
  };
  color_ = slice(4);
  if (file.channels == 2) alpha_ = slice(12);
}

Block Etc1sImage::block(std::size_t index) const {
  const auto texel = [&](Indices indices, int i) {
    return endpoints_[indices.endpoint][selectors_[indices.selector] >> (2 * i) & 3];
  };
  Block texels;
  for (int i = 0; i < 16; ++i) texels[i] = texel(color_[index], i);
  if (!alpha_.empty())
    for (int i = 0; i < 16; ++i) texels[i].a = texel(alpha_[index], i).g;
  return texels;
}

}  // namespace tessera::ktx
