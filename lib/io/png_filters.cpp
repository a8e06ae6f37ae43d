// Each texel depends on the one before it, so only its own bytes can be computed together. They take the lanes of one
// small vector, which every processor has.
#include "io/png_filters.h"

#include <tessera/error.h>

#include <cstring>

namespace tessera::png {
namespace {

using ByteLanes [[gnu::vector_size(unfilter_padding)]] = std::uint8_t;
using WideLanes [[gnu::vector_size(2 * unfilter_padding)]] = std::int16_t;

WideLanes load_texel(const std::uint8_t* bytes) {
  ByteLanes lanes;
  std::memcpy(&lanes, bytes, sizeof(lanes));
  return __builtin_convertvector(lanes, WideLanes);
}

WideLanes larger(WideLanes a, WideLanes b) { return a > b ? a : b; }
WideLanes smaller(WideLanes a, WideLanes b) { return a < b ? a : b; }

// Returns the neighbour that is nearest to left + above - corner, with ties in that order. That is the smaller of
// `left` and `above`, the larger one or the corner, by where three times the corner lies. This form has the shortest
// chain of operations from `left` to the result.
WideLanes paeth_predictor(WideLanes left, WideLanes above, WideLanes corner) {
  const WideLanes low = smaller(left, above), high = larger(left, above), threshold = (3 * corner - above) - left;
  return threshold > low ? (high > threshold ? corner : low) : high;
}

template <std::size_t Step>
void add_predictions(std::span<std::uint8_t> row, const std::uint8_t* above, const auto& predict) {
  WideLanes left{}, corner{}, residual = load_texel(row.data());
  for (std::size_t at = 0; at < row.size(); at += Step) {
    const WideLanes up = load_texel(above + at);
    left = (residual + predict(left, up, corner)) & 0xff;
    corner = up;
    residual = load_texel(row.data() + at + Step);
    const ByteLanes bytes = __builtin_convertvector(left, ByteLanes);
    std::memcpy(&row[at], &bytes, Step);
  }
}

template <std::size_t Step>
void unfilter(int filter, std::span<std::uint8_t> row, const std::uint8_t* above) {
  switch (filter) {
    case 0:
      return;
    case 1:
      return add_predictions<Step>(row, above, [](WideLanes left, WideLanes, WideLanes) { return left; });
    case 2:
      for (std::size_t i = 0; i < row.size(); ++i) row[i] += above[i];
      return;
    case 3:
      return add_predictions<Step>(row, above,
                                   [](WideLanes left, WideLanes up, WideLanes) { return (left + up) >> 1; });
    case 4:
      return add_predictions<Step>(
          row, above, [](WideLanes left, WideLanes up, WideLanes corner) { return paeth_predictor(left, up, corner); });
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
