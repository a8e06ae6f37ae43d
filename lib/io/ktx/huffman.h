// The bit streams and the canonical Huffman codes of BasisLZ.
#pragma once

#include <tessera/error.h>

#include <cstring>
#include <vector>

#include "io/file.h"

namespace tessera::ktx {

[[noreturn]] inline void fail_as_damaged() { throw Error("its BasisLZ data is damaged, or cut short"); }

// Reads each byte from its least significant bit up.
class BitReader {
 public:
  explicit BitReader(Bytes bytes) : bytes_(bytes) {}

  // Returns at least the next 24 bits, with zeros after the end.
  [[nodiscard]] std::uint32_t peek() const {
    std::uint32_t word = 0;
    const std::size_t first = position_ / 8;
    if (first + 4 <= bytes_.size())
      std::memcpy(&word, &bytes_[first], 4);
    else
      for (std::size_t i = first; i < bytes_.size(); ++i) word |= std::uint32_t{bytes_[i]} << (8 * (i - first));
    return word >> (position_ % 8);
  }

  void skip(int count) {
    position_ += count;
    if (position_ > 8 * bytes_.size()) fail_as_damaged();
  }

  std::uint32_t read(int count) {
    const std::uint32_t value = peek() & ((1U << count) - 1);
    skip(count);
    return value;
  }

  // Reads a number in chunks of `chunk` bits. A further bit after each says whether another follows.
  std::uint32_t read_variable(int chunk);

 private:
  Bytes bytes_;
  std::size_t position_ = 0;
};

class HuffmanCode {
 public:
  // Reads a table of code lengths, which is itself compressed.
  explicit HuffmanCode(BitReader& bits);

  std::uint32_t read(BitReader& bits) const {
    const Entry entry = entries_[bits.peek() & (entries_.size() - 1)];
    if (entry.length == 0) fail_as_damaged();
    bits.skip(entry.length);
    return entry.symbol;
  }

 private:
  struct Entry {
    std::uint16_t symbol = 0, length = 0;
  };

  explicit HuffmanCode(std::span<const std::uint8_t> lengths);
  static std::vector<std::uint8_t> read_lengths(BitReader& bits);

  // The index is as many of the next bits as the longest code has.
  std::vector<Entry> entries_;
};

}  // namespace tessera::ktx
