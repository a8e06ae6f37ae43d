// Parses option values, and formats file names and messages.
#include "values.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <filesystem>
#include <iostream>
#include <limits>
#include <map>
#include <mutex>
#include <sstream>

#include "options.h"

namespace cli {
namespace {

template <class Number, class... Format>
std::optional<Number> convert(std::string_view text, Format... format) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, format...);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

[[noreturn]] void expected(const std::string& what, const std::string& text) {
  throw UsageError("expected " + what + ", but got '" + text + "'");
}

// Parses comma-separated numbers. Returns an empty vector if any item is not a number.
std::vector<double> to_numbers(std::string_view text) {
  std::vector<double> numbers;
  for (std::size_t start = 0, end = 0; end != text.size(); start = end + 1) {
    end = std::min(text.find(',', start), text.size());
    const auto value = to_number(text.substr(start, end - start));
    if (!value) return {};
    numbers.push_back(*value);
  }
  return numbers;
}

// A valid list has `min_count` to `max_count` numbers, each from `low` to `high`.
struct ListLimits {
  std::size_t min_count, max_count;
  double low, high;
};

std::vector<float> parse_list(const std::string& text, ListLimits form, const std::string& what) {
  const std::vector<double> numbers = to_numbers(text);
  const auto in_range = [&](double value) { return value >= form.low && value <= form.high; };
  if (numbers.size() < form.min_count || numbers.size() > form.max_count || !std::ranges::all_of(numbers, in_range))
    expected(what, text);
  return {numbers.begin(), numbers.end()};
}

std::vector<double> parse_numbers(const std::string& text, std::size_t min_count, std::size_t max_count,
                                  const std::string& what) {
  std::vector<double> numbers = to_numbers(text);
  if (numbers.size() < min_count || numbers.size() > max_count) expected(what, text);
  numbers.resize(max_count);
  return numbers;
}

constexpr double max_float = std::numeric_limits<float>::max();

}  // namespace

std::optional<double> to_number(std::string_view text) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  while (text.ends_with(' ')) text.remove_suffix(1);
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  const auto value = convert<double>(text);
  return value && std::isfinite(*value) ? value : std::nullopt;
}

double parse_number(const std::string& text) {
  if (const auto value = to_number(text)) return *value;
  expected("a number", text);
}

double parse_positive(const std::string& text) {
  if (const auto value = to_number(text); value && *value > 0) return *value;
  expected("a number above 0", text);
}

int parse_count(const std::string& text) {
  if (const auto value = convert<int>(text); value && *value > 0) return *value;
  expected("a whole number above 0", text);
}

std::uint64_t parse_large_count(const std::string& text) {
  if (text.find_first_not_of("0123456789") != std::string::npos || text.find_first_not_of('0') == std::string::npos)
    expected("a whole number above 0", text);
  return convert<std::uint64_t>(text).value_or(std::numeric_limits<std::uint64_t>::max());
}

std::int64_t parse_integer(const std::string& text, std::int64_t low, std::int64_t high) {
  if (const auto value = convert<std::int64_t>(text); value && *value >= low && *value <= high) return *value;
  expected("a whole number from " + std::to_string(low) + " to " + std::to_string(high), text);
}

float parse_float(const std::string& text) { return parse_list(text, {1, 1, -max_float, max_float}, "a number")[0]; }

float parse_not_negative(const std::string& text) {
  return parse_list(text, {1, 1, 0, max_float}, "a number of at least 0")[0];
}

std::vector<float> parse_thresholds(const std::string& text) {
  return parse_list(text, {1, 4, 0, max_float}, "one to four numbers, each at least 0");
}

float parse_pixel_width(const std::string& text) {
  return parse_list(text, {1, 1, 1e-30, tessera::max_point_size}, "a number above 0 and at most 256")[0];
}

float parse_periphery(const std::string& text) {
  return parse_list(text, {1, 1, 1, max_float}, "a number of at least 1")[0];
}

std::array<float, 2> parse_normalized_xy(const std::string& text) {
  const std::vector<float> place = parse_list(text, {2, 2, 0, 1}, "two numbers from 0 to 1, as x,y");
  return {place[0], place[1]};
}

tessera::Vec3 parse_vector(const std::string& text) {
  return tessera::Vec3(parse_numbers(text, 3, 3, "three numbers, as x,y,z").data());
}

tessera::Vec3 parse_direction(const std::string& text) {
  tessera::Vec3 direction = parse_vector(text);
  if (direction.isZero(0)) expected("a direction that is not zero", text);
  return direction;
}

tessera::Intrinsics parse_intrinsics(const std::string& text) {
  const std::vector<double> k = parse_numbers(text, 4, 4, "four numbers, as fx,fy,cx,cy");
  return {k[0], k[1], k[2], k[3]};
}

std::vector<double> parse_distortion(const std::string& text) {
  std::vector<double> numbers = to_numbers(text);
  if (numbers.size() != 4 && numbers.size() != 5 && numbers.size() != 8)
    expected("four, five or eight numbers, as k1,k2,p1,p2,k3,k4,k5,k6", text);
  return numbers;
}

tessera::Matrix4 parse_matrix(const std::string& text) {
  return Eigen::Matrix4d(parse_numbers(text, 16, 16, "sixteen numbers, row by row").data()).transpose();
}

tessera::Transform parse_transform(const std::string& text) {
  tessera::Transform transform = tessera::Transform::Identity();
  transform.affine() =
      Eigen::Matrix<double, 4, 3>(parse_numbers(text, 12, 12, "twelve numbers, row by row").data()).transpose();
  return transform;
}

tessera::Transform parse_pose(const std::string& text) {
  const std::size_t count = to_numbers(text).size();
  if (count != 3 && count != 12) expected("three numbers, as x,y,z, or twelve, row by row", text);
  return count == 3 ? tessera::Transform(Eigen::Translation3d(parse_vector(text))) : parse_transform(text);
}

tessera::Region parse_region(const std::string& text) {
  const std::string what = "four whole numbers, as x,y,width,height";
  const std::vector<float> numbers = parse_list(text, {4, 4, 0, tessera::max_frame_size}, what);
  const Eigen::Array4i whole = Eigen::Array4f(numbers.data()).cast<int>();
  if ((whole.cast<float>() != Eigen::Array4f(numbers.data())).any()) expected(what, text);
  return {whole[0], whole[1], {whole[2], whole[3]}};
}

tessera::LoadLimits parse_limits(const std::string& text, tessera::LoadLimits limits) {
  const std::map<std::string, std::uint64_t*> named{{"bytes", &limits.bytes},
                                                    {"vertices", &limits.vertices},
                                                    {"triangles", &limits.triangles},
                                                    {"instances", &limits.instances},
                                                    {"texels", &limits.texels},
                                                    {"nesting", &limits.nesting},
                                                    {"instanced_triangles", &limits.instanced_triangles}};
  std::istringstream items(text);
  for (std::string item; std::getline(items, item, ',');) {
    const auto limit = named.find(item.substr(0, item.find('=')));
    const double count = to_number(item.substr(item.find('=') + 1)).value_or(-1);
    if (limit == named.end() || count < 0) expected("limits such as triangles=1e6,bytes=5e7", text);
    *limit->second = static_cast<std::uint64_t>(std::min(count, 1e18));
  }
  return limits;
}

tessera::Size parse_size(const std::string& text) {
  const std::size_t cross = text.find_first_of("xX");
  const int width = convert<int>(text.substr(0, cross)).value_or(0);
  const int height = cross == std::string::npos ? 0 : convert<int>(text.substr(cross + 1)).value_or(0);
  if (std::min(width, height) < 1 || std::max(width, height) > tessera::max_frame_size) {
    expected("WxH, each from 1 to " + std::to_string(tessera::max_frame_size), text);
  }
  return {width, height};
}

tessera::Color parse_radiance(const std::string& text) {
  const std::string what = "one number, or three as r,g,b, each at least 0";
  const std::vector<float> channels = parse_list(text, {1, 3, 0, max_float}, what);
  if (channels.size() == 2) expected(what, text);
  return {channels.front(), channels[channels.size() / 2], channels.back()};
}

namespace {

tessera::Rgba8 parse_hexadecimal(const std::string& text, const char* form) {
  const std::string digits = text.substr(text.starts_with('#') ? 1 : 0);
  const auto rgb = convert<unsigned>(digits, 16);
  if (!rgb || digits.size() != 6) expected(form, text);
  const auto byte = [value = *rgb](int shift) { return static_cast<std::uint8_t>(value >> shift); };
  return {byte(16), byte(8), byte(0), 255};
}

}  // namespace

tessera::Rgba8 parse_color(const std::string& text) { return parse_hexadecimal(text, "RRGGBB in hexadecimal"); }

tessera::Background parse_background(const std::string& text) {
  if (text == "transparent") return tessera::Background::transparent();
  if (text == "environment") return tessera::Background::environment();
  return {parse_hexadecimal(text, "RRGGBB in hexadecimal, transparent or environment")};
}

std::function<double(const std::string&)> parse_between(double low, double high) {
  return [=](const std::string& text) {
    const double value = parse_number(text);
    if (value >= low && value <= high) return value;
    throw UsageError(
        (std::ostringstream() << "expected " << low << " to " << high << ", but got '" << text << "'").str());
  };
}

std::string with_frame_number(const std::string& pattern, std::size_t frame) {
  for (std::size_t mark = pattern.rfind('%'); mark != std::string::npos;
       mark = mark == 0 ? std::string::npos : pattern.rfind('%', mark - 1)) {
    const std::size_t end = pattern.find_first_not_of("0123456789", mark + 1);
    if (end == std::string::npos || pattern[end] != 'd') continue;
    const std::string width = pattern.substr(mark + 1, end - mark - 1);
    if (!width.empty() && (width[0] != '0' || width.size() > 3)) continue;
    std::string digits = std::to_string(frame);
    digits.insert(0, std::max(convert<std::size_t>(width).value_or(0), digits.size()) - digits.size(), '0');
    return pattern.substr(0, mark) + digits + pattern.substr(end + 1);
  }
  return pattern;
}

std::string extension(const std::string& file) {
  std::string result = std::filesystem::path(file).extension().string();
  std::ranges::transform(result, result.begin(), [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
  return result;
}

std::string printable(std::string_view text) {
  std::string result;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto byte = [&](std::size_t at) { return at < text.size() ? static_cast<unsigned char>(text[at]) : 0xff; };
    const bool high_control = byte(i) == 0xc2 && byte(i + 1) < 0xa0;  // U+0080 to U+009F
    result += byte(i) < 0x20 || byte(i) == 0x7f || high_control ? '?' : text[i];
    i += high_control ? 1 : 0;
  }
  return result;
}

namespace {

std::mutex warning_mutex;
std::function<void(const std::string&)> collect_warning;

}  // namespace

void print_warning(const std::string& message) {
  const std::lock_guard lock(warning_mutex);
  if (collect_warning) return collect_warning(message);
  std::cerr << "tessera: warning: " + printable(message) + '\n';
}

WarningCollector::WarningCollector(std::function<void(const std::string&)> collect) {
  const std::lock_guard lock(warning_mutex);
  collect_warning = std::move(collect);
}

WarningCollector::~WarningCollector() {
  const std::lock_guard lock(warning_mutex);
  collect_warning = nullptr;
}

}  // namespace cli
