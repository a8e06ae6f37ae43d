// Maps exceptions to exit codes, and handles termination signals and the timeout.
#include "failure.h"

#include <sys/time.h>
#include <tessera/error.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <iostream>
#include <new>
#include <string_view>
#include <tuple>

#include "values.h"

namespace cli {
namespace {

constexpr int usage_exit_code = 2;

std::atomic<int> active_guards = 0, pending_signal = 0;
std::string_view interrupt_message;

// Re-raises a pending signal, unless an `InterruptGuard` is active. The process must die from the signal itself, or a
// shell loop around the command would continue.
void end_if_interrupted() {
  const int number = active_guards == 0 ? pending_signal.exchange(0) : 0;
  if (number == 0) return;
  std::ignore = write(STDERR_FILENO, interrupt_message.data(), interrupt_message.size());
  std::signal(number, SIG_DFL);
  std::raise(number);
}

void on_interrupt(int number) {
  pending_signal = number;
  end_if_interrupted();
}

// A file that is being written has no name yet, so it vanishes with the process.
void on_alarm(int /*number*/) {
  constexpr std::string_view line = "tessera: time ran out: the command reached the limit that --timeout sets\n";
  std::ignore = write(STDERR_FILENO, line.data(), line.size());
  _exit(1);
}

// A wait of zero cancels the alarm.
void set_alarm(std::chrono::microseconds wait) {
  const std::chrono::seconds whole = std::chrono::floor<std::chrono::seconds>(wait);
  const itimerval timer{.it_interval = {}, .it_value = {whole.count(), (wait - whole).count()}};
  setitimer(ITIMER_REAL, &timer, nullptr);
}

}  // namespace

Failure current_failure() {
  try {
    throw;
  } catch (const Failure& failure) {
    return failure;
  } catch (const UsageError& error) {
    return {usage_exit_code, error.what()};
  } catch (const tessera::ArgumentError& error) {
    return {usage_exit_code, error.what()};  // a bad value in a file would have been a FileError
  } catch (const tessera::TimedOut& error) {
    return {.message = std::string("time ran out at the limit that --timeout sets (") + error.what() + ")"};
  } catch (const std::bad_alloc&) {
    return {.message = tessera::OutOfMemory().what()};
  } catch (const std::exception& error) {
    return {.message = error.what()};
  }
}

int report(const Failure& failure) {
  std::cerr << "tessera: " + printable(failure.message) +
                   (failure.exit_code == usage_exit_code ? " (see --help)\n" : "\n");
  return failure.exit_code;
}

void handle_signals(const char* line) {
  interrupt_message = line;
  std::signal(SIGXFSZ, SIG_IGN);
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    if (std::signal(number, on_interrupt) == SIG_IGN) std::signal(number, SIG_IGN);  // stay ignored, as under nohup
  }
}

InterruptGuard::InterruptGuard() { ++active_guards; }

InterruptGuard::~InterruptGuard() {
  --active_guards;
  end_if_interrupted();
}

Watchdog::Watchdog(std::optional<std::chrono::steady_clock::time_point> deadline) : is_armed_(deadline.has_value()) {
  // In this time the library normally stops by itself. The rest of the promised 0.2 s is for the process to exit.
  constexpr std::chrono::microseconds grace{50'000};
  if (!deadline) return;
  std::signal(SIGALRM, on_alarm);
  sigset_t alarm;  // The parent process may have left the signal blocked.
  sigemptyset(&alarm);
  sigaddset(&alarm, SIGALRM);
  pthread_sigmask(SIG_UNBLOCK, &alarm, nullptr);
  const auto left = std::chrono::ceil<std::chrono::microseconds>(*deadline - std::chrono::steady_clock::now());
  set_alarm(std::max(left, {}) + grace);
}

Watchdog::~Watchdog() {
  if (is_armed_) set_alarm({});
}

}  // namespace cli
