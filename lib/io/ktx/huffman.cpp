#include "io/ktx/huffman.h"

#include <algorithm>
#include <array>

namespace tessera::ktx {
namespace {

constexpr int max_length = 16;

std::uint32_t reversed(std::uint32_t code, int length) {
  std::uint32_t result = 0;
  for (int i = 0; i < length; ++i) result = result << 1 | (code >> i & 1);
  return result;
}

}  // namespace

std::uint32_t BitReader::read_variable(int chunk) {
  std::uint32_t value = 0;
  for (int shift = 0; shift < 32; shift += chunk) {
    value |= read(chunk) << shift;
    if (read(1) == 0) return value;
  }
  fail_as_damaged();
}

HuffmanCode::HuffmanCode(BitReader& bits) : HuffmanCode(read_lengths(bits)) {}

// Codes are assigned as in Deflate: by length, and then by symbol.
HuffmanCode::HuffmanCode(std::span<const std::uint8_t> lengths) {
  std::array<std::uint32_t, max_length + 1> counts{}, next_code{};
  int longest = 0;
  for (const int length : lengths) {
    ++counts[length];
    longest = std::max(longest, length);
  }
  for (int length = 2; length <= max_length; ++length)
    next_code[length] = 2 * (next_code[length - 1] + counts[length - 1]);

  entries_.resize(std::size_t{1} << longest);
  for (std::size_t symbol = 0; symbol < lengths.size(); ++symbol) {
    const std::uint16_t length = lengths[symbol];
    if (length == 0) continue;
    const std::uint32_t code = next_code[length]++;
    if (code >> length != 0) fail_as_damaged();
    for (std::size_t i = reversed(code, length); i < entries_.size(); i += std::size_t{1} << length)
      entries_[i] = {static_cast<std::uint16_t>(symbol), length};
  }
}

std::vector<std::uint8_t> HuffmanCode::read_lengths(BitReader& bits) {
  constexpr std::array order{17, 18, 19, 20, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15, 16};
  // The symbols above `max_length` are runs.
  struct Run {
    int extra_bits, shortest;
    bool repeats;  // Otherwise it is a run of zeros.
  };
  constexpr std::array<Run, 4> runs{{{3, 3, false}, {7, 11, false}, {2, 3, true}, {7, 7, true}}};

  // Encoders write only this count for a code that is never used.
  const std::size_t symbols = bits.read(14);
  if (symbols == 0) return {};
  const std::size_t given = bits.read(5);
  if (given > order.size()) fail_as_damaged();
  std::array<std::uint8_t, order.size()> lengths_of_lengths{};
  for (std::size_t i = 0; i < given; ++i) lengths_of_lengths[order[i]] = bits.read(3);
  const HuffmanCode code(lengths_of_lengths);

  std::vector<std::uint8_t> lengths;
  while (lengths.size() < symbols) {
    const std::uint32_t symbol = code.read(bits);
    if (symbol <= max_length) {
      lengths.push_back(symbol);
      continue;
    }
    const Run run = runs[symbol - max_length - 1];
    if (run.repeats && lengths.empty()) fail_as_damaged();
    const std::uint8_t length = run.repeats ? lengths.back() : 0;
    lengths.insert(lengths.end(), run.shortest + bits.read(run.extra_bits), length);
  }
  if (lengths.size() != symbols) fail_as_damaged();
  return lengths;
}

}  // namespace tessera::ktx
