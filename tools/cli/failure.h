// Error reporting, exit codes and signal handling.
#pragma once

#include <chrono>
#include <optional>
#include <string>

namespace cli {

struct Failure {
  int exit_code = 1;  // 2 for wrong usage
  std::string message;
};

// Converts the exception that is being handled to a `Failure`. Call it inside a catch block.
Failure current_failure();

// Prints the failure as one line on stderr, and returns its exit code.
int report(const Failure& failure);

// Installs handlers so that SIGINT, SIGTERM and SIGHUP print `line` and end the process with that signal. SIGXFSZ is
// ignored, so that exceeding a file size limit becomes a write error.
void handle_signals(const char* line);

// Defers interrupts during its lifetime, so that an interrupt leaves either all files of a frame or none.
class InterruptGuard {
 public:
  InterruptGuard();
  InterruptGuard(const InterruptGuard&) = delete;
  ~InterruptGuard();
};

// The last resort of --timeout, for work that does not check the deadline, such as a third-party decoder or a read from
// a pipe. If the object still exists shortly after the deadline, the process prints one line and exits with 1.
class Watchdog {
 public:
  explicit Watchdog(std::optional<std::chrono::steady_clock::time_point> deadline);
  Watchdog(const Watchdog&) = delete;
  ~Watchdog();

 private:
  bool is_armed_;
};

}  // namespace cli
