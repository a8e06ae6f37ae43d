// The frames of a sequence that still have to be rendered.
#pragma once

#include <optional>
#include <vector>

#include "input_files.h"
#include "outputs.h"

namespace cli {

// Throws `UsageError` if the names do not suit the number of frames.
void check_numbering(const FileOptions& files, std::size_t frames);

bool is_saved(const std::string& file);

// The numbers of the frames that --skip-existing does not skip. A file that holds all frames needs all, or none.
class PendingFrames {
 public:
  // Checks the files of all `frames`, so that a mistake is reported before any time is spent on rendering: each name
  // needs a placeholder for the frame number and a writable folder, and must be neither an input nor a folder.
  PendingFrames(const FileOptions& files, std::size_t frames, const InputFiles& inputs);

  [[nodiscard]] std::size_t size() const { return size_; }

  // There must be a frame.
  [[nodiscard]] std::size_t first() const { return *first_from(0); }
  [[nodiscard]] std::optional<std::size_t> after(std::size_t number) const { return first_from(number + 1); }

 private:
  [[nodiscard]] std::optional<std::size_t> first_from(std::size_t number) const;

  std::vector<bool> is_pending_;  // one bit for each frame, of which there are at most `max_frames`
  std::size_t size_ = 0;
};

}  // namespace cli
