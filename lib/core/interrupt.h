// Deadlines and cancellation. `Arena::run` installs an `Interrupt`, and every parallel loop checks it before each task
// and hands it on to the task's thread. Code that can run for more than a few milliseconds without starting such a task
// calls `check_interrupt` itself.
#pragma once

#include <atomic>
#include <chrono>
#include <optional>
#include <stop_token>
#include <string>

namespace tessera {

// The conditions under which one call of the library ends early.
struct Interrupt {
  [[nodiscard]] bool is_cancelled() const {
    return stop_token.stop_requested() || (cancelled != nullptr && *cancelled);
  }
  [[nodiscard]] bool is_due() const {
    return is_cancelled() || (deadline && std::chrono::steady_clock::now() >= *deadline);
  }

  std::string subject;  // What messages call the work, such as "the frame".
  std::optional<std::chrono::steady_clock::time_point> deadline{};
  std::stop_token stop_token{};
  const std::atomic<bool>* cancelled = nullptr;  // The flag of a `FutureFrame`.
};

// Unwinds the stack up to `Arena::run`, which throws the public `Cancelled` or `TimedOut` in its place. It has no base
// class, so that no handler on the way mistakes it for a fault of the input.
struct Interrupted {};

// Returns the interrupt of the call that this thread works for, or null. Callbacks of C libraries poll it.
const Interrupt* current_interrupt();

// Throws `Interrupted` if the current interrupt is due. It takes a few nanoseconds, or about 30 with a deadline.
inline void check_interrupt() {
  if (const Interrupt* interrupt = current_interrupt(); interrupt != nullptr && interrupt->is_due())
    throw Interrupted();
}

// Lets a hot serial loop check only in every 4096th iteration.
inline void check_interrupt(std::size_t iteration) {
  if (iteration % 4096 == 4095) check_interrupt();
}

}  // namespace tessera
