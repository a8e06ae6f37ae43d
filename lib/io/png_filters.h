// Undoes the filters of PNG's rows.
#pragma once

#include <cstdint>
#include <span>

namespace tessera::png {

// The number of bytes that are read after the end of each of the two rows. Those after `row` may be overwritten.
constexpr std::size_t unfilter_padding = 8;

// `step` is the number of bytes from one texel to the next. Throws `Error` for an unknown filter.
void unfilter_row(int filter, std::size_t step, std::span<std::uint8_t> row, const std::uint8_t* above);

}  // namespace tessera::png
