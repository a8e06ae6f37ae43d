// Parsers for option values, and string helpers. None of them depends on the locale.
#pragma once

#include <tessera/geometry.h>
#include <tessera/io.h>
#include <tessera/settings.h>

#include <algorithm>
#include <array>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "options.h"

namespace cli {

// Returns nothing unless the whole text is one finite number.
std::optional<double> to_number(std::string_view text);

// These throw a `UsageError` that says what was expected.
double parse_number(const std::string& text);
double parse_positive(const std::string& text);
int parse_count(const std::string& text);
std::uint64_t parse_large_count(const std::string& text);  // It saturates, so that the caller can name its limit.
std::int64_t parse_integer(const std::string& text, std::int64_t low, std::int64_t high);
float parse_float(const std::string& text);
float parse_not_negative(const std::string& text);
std::vector<float> parse_thresholds(const std::string& text);
float parse_pixel_width(const std::string& text);
float parse_periphery(const std::string& text);
std::array<float, 2> parse_normalized_xy(const std::string& text);
tessera::Vec3 parse_vector(const std::string& text);
tessera::Vec3 parse_direction(const std::string& text);
tessera::Intrinsics parse_intrinsics(const std::string& text);
std::vector<double> parse_distortion(const std::string& text);
tessera::Matrix4 parse_matrix(const std::string& text);
tessera::Transform parse_transform(const std::string& text);
tessera::Transform parse_pose(const std::string& text);  // an offset, or a transform
tessera::Region parse_region(const std::string& text);
tessera::LoadLimits parse_limits(const std::string& text, tessera::LoadLimits limits);
tessera::Size parse_size(const std::string& text);
tessera::Color parse_radiance(const std::string& text);
tessera::Rgba8 parse_color(const std::string& text);
tessera::Background parse_background(const std::string& text);
std::function<double(const std::string&)> parse_between(double low, double high);

// Replaces the %d or %04d in a file name with the frame number. Any other per cent sign is kept.
std::string with_frame_number(const std::string& pattern, std::size_t frame);

// Returns the index of the item named `wanted`, or else `wanted` parsed as an index. `kind` names both the type of item
// and its option, in the error message.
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

// Returns the file's extension in lower case, including the dot.
std::string extension(const std::string& file);

// Replaces control characters, so that a name from a file cannot inject terminal escape sequences.
std::string printable(std::string_view text);

void print_warning(const std::string& message);

// While it exists, `print_warning` passes each message to a function in place of printing it.
class WarningCollector {
 public:
  explicit WarningCollector(std::function<void(const std::string&)> collect);
  WarningCollector(const WarningCollector&) = delete;
  ~WarningCollector();
};

}  // namespace cli
