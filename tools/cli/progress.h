// The command's progress bar.
#pragma once

#include <tessera/choices.h>
#include <unistd.h>

#include <iostream>
#include <string>

namespace cli {

// Shows the progress of a sequence or a path-traced frame if stderr is a terminal. The destructor erases the bar.
class ProgressBar {
 public:
  ProgressBar(std::size_t frames, tessera::Mode mode, bool is_wanted = true)
      : frames_(frames),
        shown_(is_wanted && (frames > 1 || mode == tessera::Mode::path) && isatty(STDERR_FILENO) != 0) {}
  ~ProgressBar() { erase(); }

  void erase() const { std::cerr << (shown_ ? "\r\033[K" : ""); }

  // `fraction` is the finished part of the current frame, from 0 to 1.
  void show(std::size_t frame, double fraction = 0) const {
    constexpr std::size_t width = 40;
    if (!shown_) return;
    const double done = (static_cast<double>(frame) + fraction) / static_cast<double>(frames_);
    const auto filled = static_cast<std::size_t>(width * done);
    std::cerr << "\r[" + std::string(filled, '#') + std::string(width - filled, ' ') + "] " +
                     std::to_string(static_cast<int>(100 * done)) + '%';
  }

 private:
  std::size_t frames_;
  bool shown_;
};

}  // namespace cli
