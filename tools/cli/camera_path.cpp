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

constexpr std::size_t pose_cells = 6;

std::string cited(std::string_view cell) { return "'" + std::string(cell.substr(0, 40)) + "'"; }

bool is_numeric(std::string_view cell) { return cell_number(cell).has_value(); }

// True if the first cell stands where a number should be, although it may start with # like a comment. A common error
// value counts unless words follow it. Any other counts only in a row of exactly six values.
bool starts_with_error(std::span<const std::string_view> cells) {
  const auto is_value = [](std::string_view cell) { return is_numeric(cell) || resembles_error_value(cell); };
  if (cells.empty() || !resembles_error_value(cells[0])) return false;
  const std::size_t values = std::ranges::find_if_not(cells, is_value) - cells.begin();
  return values == pose_cells || (is_error_value(cells[0]) && (values > 1 || cells.size() == 1));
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

// Commas are decimal commas if semicolons or tabs alone split the line into the six numbers of a pose.
Cells pose_cells_of(std::string_view line) {
  Cells cells = cells_of(line, true);
  if (cells.size() == pose_cells || line.find_first_of(";\t") == line.npos) return cells;
  Cells whole = cells_of(line, false);
  return whole.size() == pose_cells && std::ranges::all_of(whole, is_numeric) ? whole : cells;
}

PathPose pose_of(const Cells& cells, bool is_first) {
  std::vector<double> numbers;
  for (const std::string_view cell : cells) {
    const std::optional<double> number = cell_number(cell);
    if (!number)
      throw ArgumentError(cited(cell) + " is not a number" +
                          (is_first && numbers.empty() ? "; a title or a header must start with #" : ""));
    numbers.push_back(*number);
  }
  if (numbers.size() != pose_cells) {
    throw ArgumentError("a pose is six numbers, eye x y z and target x y z, but there are " +
                        std::to_string(numbers.size()));
  }
  return {Vec3(numbers.data()), Vec3(&numbers[3])};
}

// A number such as 1,234 is accepted only if another number of the file shows that its commas are decimal commas.
class CommaEvidence {
 public:
  void add(std::string_view cell, const std::string& place) {
    if (cell.find(',') == cell.npos) return;
    if (!has_ambiguous_comma(cell)) is_decimal_ = true;
    if (first_.empty()) first_ = place + cited(cell);
  }

  void check(const std::string& file) const {
    if (!is_decimal_ && !first_.empty())
      throw FileError(file, first_ + " may have a decimal comma or a thousands separator; write it without the comma");
  }

 private:
  std::string first_;
  bool is_decimal_ = false;
};

}  // namespace

std::vector<PathPose> read_camera_path(const CameraOptions& options) {
  const std::string &file = *options.path, text = read_text(file);
  std::vector<PathPose> poses;
  CommaEvidence commas;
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
      poses.push_back(pose_of(cells, poses.empty()));
      look_at_camera(poses.back().eye, poses.back().target, options);
      for (const std::string_view cell : cells) commas.add(cell, place);
    } catch (const ArgumentError& error) {
      throw FileError(file, place + error.what());
    }
  }
  commas.check(file);
  if (poses.empty()) throw FileError(file, "the camera path has no poses");
  return poses;
}

}  // namespace cli
