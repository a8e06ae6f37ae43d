// Checks the output files of a whole sequence, and finds the frames that are already saved.
#include "pending_frames.h"

#include <fcntl.h>
#include <tessera/error.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>

#include "values.h"

namespace cli {
namespace {

// `checked` is the folder that the same output had in the previous frame. It is seldom another one.
void check_folder(const std::string& file, std::optional<std::string>& checked) {
  const std::string folder = file.substr(0, file.rfind('/') + 1) + '.';
  std::error_code ignored;
  if (folder == checked || std::filesystem::is_symlink(file, ignored)) return;
  if (faccessat(AT_FDCWD, folder.c_str(), W_OK, AT_EACCESS) != 0)
    throw tessera::FileError(file, "cannot be written: " + std::generic_category().message(errno));
  checked = folder;
}

}  // namespace

void check_numbering(const FileOptions& files, std::size_t frames) {
  for (const std::string& name : files.patterns()) {
    const bool has_all_frames = files.is_collated(frames) && name == files.names.at(color_option);
    if (frames > 1 && !has_all_frames && with_frame_number(name, 0) == name)
      throw UsageError("there are " + std::to_string(frames) + " frames, so '" + name +
                       "' needs %d or %04d for their numbers");
  }
  if (frames == 1 && !files.intermediate.empty()) throw UsageError("--intermediate needs more than one frame");
}

// A system crash can leave an empty file.
bool is_saved(const std::string& file) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(file, ignored) && !std::filesystem::is_empty(file, ignored);
}

PendingFrames::PendingFrames(const FileOptions& files, std::size_t frames, const InputFiles& inputs)
    : is_pending_(frames) {
  check_numbering(files, frames);
  std::vector<std::optional<std::string>> checked_folders;
  for (std::size_t number = 0; number < frames; ++number) {
    std::vector<std::string> names = files_of_frame(number, files);
    is_pending_[number] = !files.skip_existing || !std::ranges::all_of(names, is_saved);
    // The first frame has no earlier one to forward.
    if (number > 0 && !files.intermediate.empty()) names.push_back(files.name_for(files.intermediate, number));
    for (const std::string& name : names) inputs.check_output(name);
    if (!is_pending_[number]) continue;
    ++size_;
    checked_folders.resize(names.size());
    for (std::size_t i = 0; i < names.size(); ++i) check_folder(names[i], checked_folders[i]);
  }
  if (size_ > 0 && files.is_collated(frames)) is_pending_.assign(size_ = frames, true);
}

std::optional<std::size_t> PendingFrames::first_from(std::size_t number) const {
  while (number < is_pending_.size() && !is_pending_[number]) ++number;
  return number < is_pending_.size() ? std::optional(number) : std::nullopt;
}

}  // namespace cli
