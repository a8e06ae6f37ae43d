#include "io/ktx/uastc.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <string_view>

namespace tessera::ktx {
namespace {

// A partition pattern gives the subset of each texel, in raster order.
using Pattern = std::string_view;

constexpr std::array<Pattern, 1> one_subset{"0000000000000000"};
constexpr std::array<Pattern, 30> two_subsets{
    "0011001100110011", "0001000100010001", "1000100010001000", "0001001100110111", "1111111011101100",
    "0011011101111111", "1110110010000000", "1111111011001000", "0000000000010011", "1100100000000000",
    "0000000101111111", "1111111111101000", "1110100000000000", "1111111100000000", "0000111111111111",
    "1111111111110000", "1000111011111111", "1111111101110001", "0111001100010000", "0011000100000000",
    "0000100011001110", "1111111101110011", "1000110011001110", "0011000100010000", "1111011101110011",
    "0110011001100110", "1111000000001111", "1010101010101010", "1111000011110000", "1001001101101100"};
constexpr std::array<Pattern, 19> two_subsets_of_mode_7{
    "0000111100000000", "0010001000100010", "1100110010000000", "0000000100110011", "1111111100001111",
    "0100010001000100", "0001001111111111", "0111001100110011", "1100000000111100", "0111011100000000",
    "0000000011101110", "1100000000001100", "0111001100000000", "0000000111111111", "1111111111110110",
    "1100110011001000", "1111111110001000", "0011011011001000", "1111011100000000"};
constexpr std::array<Pattern, 11> three_subsets{"0000000011221122", "1111111100002222", "1111000000002222",
                                                "1111222200000000", "1120112011201120", "0112011201120112",
                                                "0211021102110211", "2000200021112111", "2012201220122012",
                                                "1111000022221111", "0022001100110022"};

// An endpoint value is a few bits, and in some modes also a digit in base 3 (a trit) or base 5 (a quint).
struct Quantization {
  int bits, base = 1;
};

struct Mode {
  unsigned code;
  int code_length;
  int hint_bits;  // The hints only help to transcode to other block formats.
  int channels;   // Two channels are luminance and alpha.
  Quantization endpoints;
  int weight_bits;
  int planes = 1, subsets = 1;
  std::span<const Pattern> patterns = one_subset;
};

constexpr int solid_mode = 8;
constexpr std::array<Mode, 19> modes{{{0x01, 4, 15, 3, {6, 3}, 4},
                                      {0x35, 6, 15, 3, {8}, 2},
                                      {0x1d, 5, 15, 3, {4}, 3, 1, 2, two_subsets},
                                      {0x03, 5, 15, 3, {2, 3}, 2, 1, 3, three_subsets},
                                      {0x13, 5, 15, 3, {3, 5}, 2, 1, 2, two_subsets},
                                      {0x0b, 5, 15, 3, {8}, 3},
                                      {0x1b, 5, 15, 3, {5, 5}, 2, 2},
                                      {0x07, 5, 15, 3, {3, 5}, 2, 1, 2, two_subsets_of_mode_7},
                                      {0x17, 5, 0, 4, {8}, 0},
                                      {0x0f, 5, 23, 4, {4}, 2, 1, 2, two_subsets},
                                      {0x02, 3, 17, 4, {4, 3}, 4},
                                      {0x00, 2, 17, 4, {4, 3}, 2, 2},
                                      {0x06, 3, 17, 4, {6, 3}, 3},
                                      {0x1f, 5, 23, 4, {8}, 1, 2},
                                      {0x0d, 5, 23, 4, {8}, 2},
                                      {0x05, 7, 23, 2, {8}, 4},
                                      {0x15, 6, 23, 2, {8}, 2, 1, 2, two_subsets},
                                      {0x25, 6, 23, 2, {8}, 2, 2},
                                      {0x09, 4, 15, 3, {5}, 5}}};

// Widens a value by repeating its bits.
constexpr unsigned replicated(unsigned value, int bits, int width) {
  unsigned result = 0;
  for (int shift = width - bits; shift > -bits; shift -= bits) result |= shift >= 0 ? value << shift : value >> -shift;
  return result;
}

// This is ASTC's endpoint unquantization. The lowest bit mirrors the value, the other bits are spread over nine, and
// the digit adds steps between them.
constexpr std::uint8_t unquantized_endpoint(Quantization quantization, unsigned digit, unsigned low) {
  const auto [bits, base] = quantization;
  if (base == 1) return replicated(low, bits, 8);
  const unsigned mirror = low % 2 * 0x1ff, rest = low / 2;
  unsigned spread = 0, step = 0;
  if (base == 3 && bits == 2) spread = rest * 0b100010110, step = 93;
  if (base == 3 && bits == 4) spread = rest << 6 | rest, step = 22;
  if (base == 3 && bits == 6) spread = rest << 4 | rest >> 4, step = 5;
  if (base == 5 && bits == 3) spread = rest << 7 | rest << 1 | rest >> 1, step = 26;
  if (base == 5 && bits == 5) spread = rest << 5 | rest >> 3, step = 6;
  return (mirror & 0x80) | ((digit * step + spread) ^ mirror) >> 2;
}

struct Unquantization {
  std::array<std::uint8_t, 256> endpoints;  // The index has the digit above the bits.
  std::array<std::uint8_t, 32> weights;     // They range from 0 to 64.
};

constexpr auto unquantizations = [] {
  std::array<Unquantization, modes.size()> tables{};
  for (std::size_t m = 0; m < modes.size(); ++m) {
    const auto [bits, base] = modes[m].endpoints;
    for (int i = 0; i < base << bits; ++i)
      tables[m].endpoints[i] = unquantized_endpoint(modes[m].endpoints, i >> bits, i % (1 << bits));
    for (int i = 1; i < 1 << modes[m].weight_bits; ++i) {
      const unsigned weight = replicated(i, modes[m].weight_bits, 6);
      tables[m].weights[i] = weight > 32 ? weight + 1 : weight;
    }
  }
  return tables;
}();

// Gives the mode for a block's first seven bits, or `modes.size()` for the reserved one.
constexpr auto mode_of_bits = [] {
  std::array<std::uint8_t, 128> result{};
  for (unsigned bits = 0; bits < result.size(); ++bits) {
    const auto matches = [&](const Mode& mode) { return bits % (1U << mode.code_length) == mode.code; };
    result[bits] = std::ranges::find_if(modes, matches) - modes.begin();
  }
  return result;
}();

class BlockBits {
 public:
  explicit BlockBits(std::span<const std::uint8_t, uastc_block_size> bytes) {
    std::memcpy(&low_, bytes.data(), 8);
    std::memcpy(&high_, bytes.data() + 8, 8);
  }

  // `count` is below 32.
  unsigned read(int count) {
    const auto value = static_cast<unsigned>(low_) & ((1U << count) - 1);
    low_ = low_ >> count | high_ << 1 << (63 - count);
    high_ >>= count;
    return value;
  }

 private:
  std::uint64_t low_ = 0, high_ = 0;
};

struct Endpoints {
  Rgba8 low, high;
};

template <int index>
std::array<Endpoints, 3> read_endpoints(BlockBits& bits) {
  constexpr Mode mode = modes[index];
  constexpr int count = 2 * mode.channels * mode.subsets, base = mode.endpoints.base;
  std::array<std::uint8_t, count> values{};
  if constexpr (base > 1) {
    // The digits come first, five trits or three quints to a number, which has only as many bits as it needs.
    constexpr int group = base == 3 ? 5 : 3;
    constexpr std::array<int, 6> lengths = base == 3 ? std::array{0, 2, 4, 5, 7, 8} : std::array{0, 3, 5, 7, 0, 0};
    unsigned digits = 0;
    for (int i = 0; i < count; ++i, digits /= base) {
      if (i % group == 0) digits = bits.read(lengths[std::min(group, count - i)]);
      values[i] = digits % base << mode.endpoints.bits;
    }
  }
  for (std::uint8_t& value : values) value = unquantizations[index].endpoints[value | bits.read(mode.endpoints.bits)];

  const auto color = [&](int first) {
    const std::uint8_t* v = &values[first];
    if constexpr (mode.channels == 2) return Rgba8{v[0], v[0], v[0], v[2]};
    return Rgba8{v[0], v[2], v[4], mode.channels == 4 ? v[6] : std::uint8_t{255}};
  };
  std::array<Endpoints, 3> endpoints{};
  for (int i = 0; i < mode.subsets; ++i)
    endpoints[i] = {color(2 * mode.channels * i), color(2 * mode.channels * i + 1)};
  return endpoints;
}

// Interpolates each channel. The specification widens the endpoints to 16 bits and keeps the top 8 bits of the result.
// This gives the same bytes in 16-bit arithmetic, which the compiler vectorises.
Block interpolate(const Block& low, const Block& high, const Block& weights) {
  using Channels = std::array<std::uint8_t, sizeof(Block)>;
  const auto a = std::bit_cast<Channels>(low), b = std::bit_cast<Channels>(high), w = std::bit_cast<Channels>(weights);
  Channels result;
  for (std::size_t i = 0; i < result.size(); ++i) {
    const std::uint16_t sum = a[i] * (64 - w[i]) + b[i] * w[i];
    result[i] = static_cast<std::uint16_t>(sum + (static_cast<std::uint16_t>(sum + 32) >> 8)) >> 6;
  }
  return std::bit_cast<Block>(result);
}

Block filled_with(Rgba8 color) {
  Block block;
  block.fill(color);
  return block;
}

Block decode_invalid(BlockBits /*bits*/) { return filled_with({255, 0, 255, 255}); }

template <int index>
Block decode_mode(BlockBits bits) {
  static constexpr Mode mode = modes[index];
  bits.read(mode.code_length + mode.hint_bits);
  if constexpr (index == solid_mode) {
    const auto byte = [&] { return static_cast<std::uint8_t>(bits.read(8)); };
    return filled_with({byte(), byte(), byte(), byte()});
  } else {
    const unsigned pattern = bits.read(std::bit_width(mode.patterns.size() - 1));
    if (pattern >= mode.patterns.size()) return decode_invalid(bits);
    // In a mode with two planes, one channel has weights of its own. They are spread over the channels by products.
    const std::uint32_t second_plane = mode.planes == 1 ? 0 : 1U << 8 * (mode.channels == 2 ? 3 : bits.read(2));
    const std::uint32_t first_plane = 0x01010101 - second_plane;
    const std::array<Endpoints, 3> endpoints = read_endpoints<index>(bits);

    Block low, high, weights;
    unsigned subsets_seen = 0;
    for (int i = 0; i < 16; ++i) {
      const int subset = mode.subsets == 1 ? 0 : mode.patterns[pattern][i] - '0';
      // The first texel of each subset is its anchor, whose weights have no top bit.
      const int length = mode.weight_bits - 1 + static_cast<int>(subsets_seen >> subset & 1);
      subsets_seen |= 1U << subset;
      std::uint32_t weight = first_plane * unquantizations[index].weights[bits.read(length)];
      if constexpr (mode.planes == 2) weight += second_plane * unquantizations[index].weights[bits.read(length)];
      low[i] = endpoints[subset].low;
      high[i] = endpoints[subset].high;
      weights[i] = std::bit_cast<Rgba8>(weight);
    }
    return interpolate(low, high, weights);
  }
}

constexpr auto decoders = []<int... indices>(std::integer_sequence<int, indices...>) {
  return std::array{decode_mode<indices>..., decode_invalid};
}(std::make_integer_sequence<int, modes.size()>());

}  // namespace

Block decode_uastc(std::span<const std::uint8_t, uastc_block_size> bytes) {
  return decoders[mode_of_bits[bytes[0] % 128]](BlockBits(bytes));
}

}  // namespace tessera::ktx
