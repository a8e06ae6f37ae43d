// How the command ends when something goes wrong.
#pragma once

#include <string>

namespace cli {

struct Failure {
  int exit_code = 1;  // 2 for wrong usage
  std::string message;
};

// What the exception that is being handled means.
Failure current_failure();

// Prints its one line, and gives its exit code.
int report(const Failure& failure);

// From now on, an interrupt prints `line` and ends the process by its signal, and a limit on the size of files is an
// error of writing.
void handle_signals(const char* line);

// While this lives an interrupt waits, so that the files of a frame are all written or not begun.
class InterruptGuard {
 public:
  InterruptGuard();
  InterruptGuard(const InterruptGuard&) = delete;
  ~InterruptGuard();
};

}  // namespace cli
