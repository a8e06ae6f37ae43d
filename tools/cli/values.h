// The values of options, from text. None of this depends on the locale.
#pragma once

#include <tessera/geometry.h>
#include <tessera/io.h>
#include <tessera/settings.h>

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "options.h"

namespace cli {

// Nothing unless all of the text is one finite number.
std::optional<double> to_number(std::string_view text);

// These throw a `UsageError` that says what was expected.
double parse_number(const std::string& text);
double parse_positive(const std::string& text);
int parse_count(const std::string& text);
std::int64_t parse_integer(const std::string& text, std::int64_t low, std::int64_t high);
float parse_float(const std::string& text);
float parse_not_negative(const std::string& text);
std::vector<float> parse_thresholds(const std::string& text);
float parse_pixel_width(const std::string& text);
float parse_periphery(const std::string& text);
std::array<float, 2> parse_normalized_xy(const std::string& text);
tessera::Vec3 parse_vector(const std::string& text);
tessera::Intrinsics parse_intrinsics(const std::string& text);
tessera::Distortion parse_distortion(const std::string& text);
tessera::Matrix4 parse_matrix(const std::string& text);
tessera::Transform parse_transform(const std::string& text);
tessera::Region parse_region(const std::string& text);
tessera::LoadLimits parse_limits(const std::string& text, tessera::LoadLimits limits);
tessera::Size parse_size(const std::string& text);
tessera::Background parse_background(const std::string& text);

// A file name with its %d or %04d replaced by the number of a frame. Any other per cent sign stays.
std::string with_frame_number(const std::string& pattern, std::size_t frame);

// The index of the thing with this name, or else this number. `kind` is also the name of its option.
template <class Item>
std::size_t index_named(const std::string& wanted, const std::vector<Item>& items, const std::string& kind) {
  if (const auto named = std::ranges::find(items, wanted, &Item::name); named != items.end())
    return named - items.begin();
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (wanted == std::to_string(i)) return i;
  }
  throw UsageError("--" + kind + ": the scene has no " + kind + " '" + wanted + "'; `tessera info` lists the " +
                   std::to_string(items.size()) + " that it has");
}

// In lower case, with its dot.
std::string extension(const std::string& file);

// With control characters replaced, so that a name from a file cannot command a terminal.
std::string printable(std::string_view text);

void print_warning(const std::string& message);

}  // namespace cli
