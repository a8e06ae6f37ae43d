// Reads camera paths. A line that is skipped by mistake would shift every later frame, so a doubtful line is an error.
#include "camera_path.h"

#include <tessera/error.h>

#include <algorithm>
#include <span>

#include "cameras.h"
#include "spreadsheet.h"
#include "text_file.h"

namespace cli {
namespace {

using namespace tessera;
using Cells = std::vector<std::string_view>;

// A pose is an eye and a target, or the rows of a world-to-camera matrix.
constexpr std::size_t pose_cells = 6, matrix_cells = 12;

std::string cited(std::string_view cell) { return "'" + std::string(cell.substr(0, 40)) + "'"; }

bool is_numeric(std::string_view cell) { return cell_number(cell).has_value(); }

// True if the first cell stands where a number should be, although it may start with # like a comment. A common error
// value counts unless words follow it. Any other counts only in a row of exactly six or twelve values.
bool starts_with_error(std::span<const std::string_view> cells) {
  const auto is_value = [](std::string_view cell) { return is_numeric(cell) || resembles_error_value(cell); };
  if (cells.empty() || !resembles_error_value(cells[0])) return false;
  const std::size_t values = std::ranges::find_if_not(cells, is_value) - cells.begin();
  return values == pose_cells || values == matrix_cells ||
         (is_error_value(cells[0]) && (values > 1 || cells.size() == 1));
}

// Returns the cells before the line's comment. Throws `ArgumentError` for an error value among the cells of the pose.
Cells cells_of(std::string_view line, bool at_commas) {
  constexpr std::size_t max_cells = 100;  // This is enough to show that a line is no pose.
  Cells cells = split_cells(line, at_commas, max_cells);
  const auto comment = std::ranges::find_if(cells, [](std::string_view cell) { return cell.starts_with('#'); });
  for (std::size_t i = 0; i < std::min(cells.size(), pose_cells) && cells.begin() + i <= comment; ++i) {
    if (i == 0 ? starts_with_error(cells) : resembles_error_value(cells[i]))
      throw ArgumentError(cited(cells[i]) + " is a spreadsheet's error value, and not a number");
  }
  cells.erase(comment, cells.end());
  return cells;
}

// Commas are decimal commas if semicolons or tabs alone split the line into numbers, and into enough fields for a pose.
Cells pose_cells_of(std::string_view line) {
  Cells cells = cells_of(line, true);
  const std::size_t fields = 1 + std::ranges::count_if(line, [](char c) { return c == ';' || c == '\t'; });
  if (fields < pose_cells) return cells;
  Cells whole = cells_of(line, false);
  return whole.size() < cells.size() && std::ranges::all_of(whole, is_numeric) ? whole : cells;
}

std::vector<double> numbers_of(const Cells& cells, bool is_first) {
  std::vector<double> numbers;
  for (const std::string_view cell : cells) {
    const std::optional<double> number = cell_number(cell);
    if (!number)
      throw ArgumentError(
          cited(cell) + " is not a number" +
          (is_first && std::ranges::none_of(cells, is_numeric) ? "; a title or a header must start with #" : ""));
    numbers.push_back(*number);
  }
  return numbers;
}

// `expected` is the count of numbers in the file's first pose.
Camera camera_of(const std::vector<double>& numbers, std::size_t expected, const CameraOptions& options) {
  const std::string but = ", but there are " + std::to_string(numbers.size());
  if (numbers.size() != pose_cells && numbers.size() != matrix_cells)
    throw ArgumentError("a pose is six numbers, eye x y z and target x y z, or twelve, as in --extrinsics" + but);
  if (numbers.size() != expected)
    throw ArgumentError("each pose must have " + std::to_string(expected) + " numbers, like the first" + but);
  if (numbers.size() == pose_cells) return look_at_camera(Vec3(numbers.data()), Vec3(&numbers[3]), options);
  Transform extrinsics = Transform::Identity();
  extrinsics.affine() = Eigen::Matrix<double, 3, 4, Eigen::RowMajor>(numbers.data());
  try {
    return extrinsics_camera(extrinsics, options);
  } catch (const ArgumentError& error) {
    // Six numbers with decimal commas look like twelve, so the message says how the line was read.
    throw ArgumentError(std::string("twelve numbers are a matrix, as in --extrinsics, but ") + error.what());
  }
}

// Finds numbers that could be read in two ways. 1,234 is accepted only if another number of the file, such as 0,5,
// shows that commas are decimal commas. In such a file, the point of 1.234 may be a thousands separator.
class SeparatorCheck {
 public:
  void add(std::string_view cell, const std::string& place) {
    const bool has_comma = cell.find(',') != cell.npos, is_ambiguous = may_group_thousands(cell);
    has_decimal_commas_ |= has_comma && !is_ambiguous;
    std::string& first = has_comma ? first_with_comma_ : first_with_point_;
    if (is_ambiguous && first.empty()) first = place + cited(cell);
  }

  void check(const std::string& file) const {
    if (const std::string& doubtful = has_decimal_commas_ ? first_with_point_ : first_with_comma_; !doubtful.empty())
      throw FileError(file, doubtful + " may have a thousands separator; use decimal points, and no other separator");
  }

 private:
  std::string first_with_comma_, first_with_point_;
  bool has_decimal_commas_ = false;
};

}  // namespace

std::vector<Camera> read_camera_path(const CameraOptions& options) {
  const std::string &file = *options.path, text = read_text(file);
  std::vector<Camera> poses;
  std::size_t cells_per_pose = 0;
  SeparatorCheck separators;
  for (std::size_t start = 0, end = 0, number = 1; start < text.size(); start = end + 1, ++number) {
    end = std::min(text.find('\n', start), text.size());
    const std::string_view line = std::string_view(text).substr(start, end - start);
    if (number == 1 && line.starts_with("sep=")) continue;  // This line tells Excel the separator.
    const std::string place = "line " + std::to_string(number) + ": ";
    try {
      const Cells cells = pose_cells_of(line);
      if (cells.empty()) continue;
      if (poses.size() == max_frames)
        throw FileError(file, "it has more poses than the limit of " + std::to_string(max_frames));
      if (poses.empty()) cells_per_pose = cells.size();
      poses.push_back(camera_of(numbers_of(cells, poses.empty()), cells_per_pose, options));
      for (const std::string_view cell : cells) separators.add(cell, place);
    } catch (const ArgumentError& error) {
      throw FileError(file, place + error.what());
    }
  }
  separators.check(file);
  if (poses.empty()) throw FileError(file, "the camera path has no poses");
  return poses;
}

}  // namespace cli
