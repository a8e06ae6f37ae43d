#pragma once

#include <bit>
#include <cstdint>

namespace tessera {

// A range over the positions of the set bits, lowest first: for (const int i : SetBits(mask)).
class SetBits {
 public:
  explicit SetBits(std::uint32_t bits) : bits_(bits) {}

  [[nodiscard]] SetBits begin() const { return *this; }
  [[nodiscard]] static SetBits end() { return SetBits(0); }
  int operator*() const { return std::countr_zero(bits_); }
  void operator++() { bits_ &= bits_ - 1; }
  friend bool operator==(SetBits, SetBits) = default;

 private:
  std::uint32_t bits_;
};

}  // namespace tessera
