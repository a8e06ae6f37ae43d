#pragma once

#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>
#include <exception>

namespace tessera::test {

// Returns whether `work` returns true in a forked child. A child that hangs is killed.
bool is_true_in_child(const auto& work) {
  constexpr int timeout_seconds = 120;
  const pid_t child = fork();
  if (child == 0) {
    alarm(timeout_seconds);
    try {
      _exit(work() ? 0 : 1);
    } catch (const std::exception& error) {
      std::fprintf(stderr, "in the child: %s\n", error.what());
      _exit(2);
    }
  }
  int status = -1;
  return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

}  // namespace tessera::test
