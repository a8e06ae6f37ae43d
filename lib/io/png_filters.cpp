// Each texel depends on the one before it, so the time is that of the chain of operations from one to the next. Simple
// filters are quickest in scalar registers. The Paeth filter has more operations, and puts a texel into one vector.
#include "io/png_filters.h"

#include <tessera/error.h>

#include <array>
#include <bit>
#include <cstring>

namespace tessera::png {
namespace {

using ByteLanes [[gnu::vector_size(16)]] = std::uint8_t;
using WideLanes [[gnu::vector_size(16)]] = std::int16_t;
using HalfLanes [[gnu::vector_size(16)]] = std::uint64_t;
using NarrowLanes [[gnu::vector_size(8)]] = std::uint8_t;

WideLanes load_texel(const std::uint8_t* bytes) {
  std::uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof(word));
  return std::bit_cast<WideLanes>(__builtin_shufflevector(std::bit_cast<ByteLanes>(HalfLanes{word, 0}), ByteLanes{}, 0,
                                                          16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23));
}

// The predictor is the neighbour that is nearest to left + up - corner. That is the smaller of `left` and `up`, the
// larger one or the corner, by where three times the corner lies. This form has the shortest chain from `left` on.
template <std::size_t Step>
void add_paeth_predictions(std::span<std::uint8_t> row, const std::uint8_t* above) {
  WideLanes left{}, corner{}, residual = load_texel(row.data());
  for (std::size_t at = 0; at < row.size(); at += Step) {
    const WideLanes up = load_texel(above + at), threshold = (3 * corner - up) - left;
    const WideLanes low = left < up ? left : up, high = left > up ? left : up;
    const WideLanes to_low = ~(high > threshold) & (low - corner), to_high = ~(threshold > low) & (high - corner);
    left = (residual + corner + to_low + to_high) & 0xff;
    corner = up;
    // The store may reach into the next texel, so that is loaded first.
    residual = load_texel(row.data() + at + Step);
    const NarrowLanes bytes = __builtin_convertvector(left, NarrowLanes);
    std::memcpy(&row[at], &bytes, std::bit_ceil(Step));
  }
}

template <std::size_t Step>
void add_predictions(std::span<std::uint8_t> row, const std::uint8_t* above, const auto& predict) {
  std::array<int, Step> left{};
  for (std::size_t at = 0; at < row.size(); at += Step) {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < Step; ++i) {
      left[i] = (row[at + i] + predict(left[i], above[at + i])) & 0xff;
      row[at + i] = static_cast<std::uint8_t>(left[i]);
    }
  }
}

template <std::size_t Step>
void unfilter(int filter, std::span<std::uint8_t> row, const std::uint8_t* above) {
  switch (filter) {
    case 0:
      return;
    case 1:
      return add_predictions<Step>(row, above, [](int left, int /*up*/) { return left; });
    case 2:
      for (std::size_t i = 0; i < row.size(); ++i) row[i] += above[i];
      return;
    case 3:
      return add_predictions<Step>(row, above, [](int left, int up) { return (left + up) >> 1; });
    case 4:
      return add_paeth_predictions<Step>(row, above);
    default:
      throw Error("its data is damaged");
  }
}

}  // namespace

void unfilter_row(int filter, std::size_t step, std::span<std::uint8_t> row, const std::uint8_t* above) {
  switch (step) {
    case 1:
      return unfilter<1>(filter, row, above);
    case 2:
      return unfilter<2>(filter, row, above);
    case 3:
      return unfilter<3>(filter, row, above);
    case 4:
      return unfilter<4>(filter, row, above);
    case 6:
      return unfilter<6>(filter, row, above);
    default:
      return unfilter<8>(filter, row, above);
  }
}

}  // namespace tessera::png
