#include "failure.h"

#include <tessera/error.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <iostream>
#include <new>
#include <string_view>
#include <tuple>

#include "values.h"

namespace cli {
namespace {

constexpr int wrong_usage = 2;

std::atomic<int> interrupt_holders = 0, waiting_signal = 0;
std::string_view last_words;

// The shell must see the signal itself, or a loop around the command would go on.
void end_if_interrupted() {
  const int number = interrupt_holders == 0 ? waiting_signal.exchange(0) : 0;
  if (number == 0) return;
  std::ignore = write(STDERR_FILENO, last_words.data(), last_words.size());
  std::signal(number, SIG_DFL);
  std::raise(number);
}

void on_interrupt(int number) {
  waiting_signal = number;
  end_if_interrupted();
}

}  // namespace

Failure current_failure() {
  try {
    throw;
  } catch (const Failure& failure) {
    return failure;
  } catch (const UsageError& error) {
    return {wrong_usage, error.what()};
  } catch (const tessera::ArgumentError& error) {
    return {wrong_usage, error.what()};  // a value from a file would have become a FileError
  } catch (const std::bad_alloc&) {
    return {.message = tessera::OutOfMemory().what()};
  } catch (const std::exception& error) {
    return {.message = error.what()};
  }
}

int report(const Failure& failure) {
  std::cerr << "tessera: " + printable(failure.message) + (failure.exit_code == wrong_usage ? " (see --help)\n" : "\n");
  return failure.exit_code;
}

void handle_signals(const char* line) {
  last_words = line;
  std::signal(SIGXFSZ, SIG_IGN);
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    if (std::signal(number, on_interrupt) == SIG_IGN) std::signal(number, SIG_IGN);  // as under nohup
  }
}

Uninterrupted::Uninterrupted() { ++interrupt_holders; }

Uninterrupted::~Uninterrupted() {
  --interrupt_holders;
  end_if_interrupted();
}

}  // namespace cli
