// Tells the conventions of STL colour from each other, and from attribute words that mean nothing.
#include "io/stl_colors.h"

#include <algorithm>
#include <array>
#include <functional>
#include <optional>
#include <ranges>

#include "core/interruptible.h"
#include "core/srgb.h"
#include "io/polygons.h"

namespace tessera {
namespace {

// A word has three channels of five bits, and a flag above them.
constexpr std::uint32_t color_flag = 1 << 15, color_bits = color_flag - 1;

struct StlConvention {
  bool flag_means_own_color, red_is_lowest;
  Color part_color{fallback_grey, fallback_grey, fallback_grey};  // for a facet without a colour of its own
};

bool is_flagged(std::uint16_t word) { return (word & color_flag) != 0; }

bool all_equal(auto&& words) { return std::ranges::adjacent_find(words, std::not_equal_to()) == words.end(); }

// True for a repeated byte, such as zeros, spaces and the fill of debug allocators, and for the flag alone.
bool is_padding_word(std::uint16_t word) { return word >> 8 == (word & 0xff) || word == color_flag; }

// Without a mark in the header, only the words can show that they are colours. Counters and uninitialised memory vary
// whether the flag is set or not, and padding does not vary at all.
bool has_flagged_colors(std::span<const std::uint16_t> words) {
  auto flagged = words | std::views::filter(is_flagged);
  return !flagged.empty() && all_equal(words | std::views::filter(std::not_fn(is_flagged))) &&
         !(all_equal(flagged) && is_padding_word(flagged.front()));
}

std::optional<StlConvention> convention_of(std::string_view header, std::span<const std::uint16_t> words) {
  constexpr std::string_view mark = "COLOR=";
  const std::size_t at = header.find(mark);
  const bool marked = at != std::string_view::npos && at + mark.size() + 4 <= header.size();

  // MeshLab writes Materialise's mark and order of channels, but VisCAM's flag.
  const bool meshlab = header.starts_with("COLOR=\x7f\x7f\x7f") && header.find(" MATERIAL=") != std::string_view::npos;
  if (!marked || meshlab) {
    if (!has_flagged_colors(words)) return std::nullopt;
    return StlConvention{.flag_means_own_color = true, .red_is_lowest = meshlab};
  }
  const auto channel = [&](std::size_t i) { return linear_of_byte(header[at + mark.size() + i]); };
  const bool only_padding = all_equal(words) && (words[0] == 0 || words[0] == 0x2020);
  return StlConvention{
      .flag_means_own_color = only_padding, .red_is_lowest = true, .part_color = {channel(0), channel(1), channel(2)}};
}

}  // namespace

// The palette has each of the 32768 colours, and then the colour of the part.
StlColors read_stl_colors(std::string_view header, std::span<const std::uint16_t> words) {
  const std::optional<StlConvention> convention = words.empty() ? std::nullopt : convention_of(header, words);
  if (!convention) return {};

  StlColors colors{Buffer<float>(std::size_t{3} * (color_flag + 1)), large_vector<std::uint32_t>(words.size())};
  std::array<float, 32> levels{};
  for (int i = 0; i < 32; ++i) levels[i] = srgb_to_linear(static_cast<float>(i) / 31);
  for (std::size_t word = 0; word < color_flag; ++word) {
    for (std::size_t k = 0; k < 3; ++k)
      colors.palette[3 * word + (convention->red_is_lowest ? k : 2 - k)] = levels[word >> 5 * k & 31];
  }
  const auto [r, g, b] = convention->part_color;
  std::ranges::copy(std::array{r, g, b}, &colors.palette[std::size_t{3} * color_flag]);

  interruptible_for(words.size(), [&](std::size_t i) {
    colors.indices[i] = is_flagged(words[i]) == convention->flag_means_own_color ? words[i] & color_bits : color_flag;
  });
  return colors;
}

}  // namespace tessera
