#include "core/platform/fork.h"

#include <pthread.h>
#include <tessera/error.h>

#include <chrono>
#include <filesystem>
#include <fstream>
#include <string>
#include <thread>

namespace tessera {
namespace {

using Clock = std::chrono::steady_clock;
using namespace std::chrono_literals;

constexpr auto max_fork_wait = 1s;
// The longest wait for TBB's threads to go to sleep. They usually do so about a millisecond after their last task.
constexpr auto settling_time = 250ms;

std::atomic<int> busy_threads = 0, forks_waiting = 0;
std::atomic<Clock::time_point> last_work;
thread_local int guard_depth = 0;
thread_local bool fork_interrupts_work = false;

// Only a child process writes these variables, while it still has one thread.
int depth_of_process = 0;
bool work_was_interrupted = false;

bool wait_until(Clock::time_point deadline, const auto& done) {
  while (!done()) {
    if (Clock::now() >= deadline) return false;
    std::this_thread::sleep_for(100us);
  }
  return true;
}

// TBB cannot report whether its threads still hold locks, but Linux reports which threads are running. The calling
// thread always counts as running.
bool other_threads_sleep() try {
  int running = 0;
  for (const auto& task : std::filesystem::directory_iterator("/proc/self/task")) {
    std::string status;
    std::getline(std::ifstream(task.path() / "stat"), status);
    const std::size_t name_end = status.rfind(") ");
    running += name_end != std::string::npos && status[name_end + 2] != 'S' ? 1 : 0;
  }
  return running <= 1;
} catch (const std::exception&) {
  return false;
}

void before_fork() {
  ++forks_waiting;
  fork_interrupts_work = guard_depth > 0 || !wait_until(Clock::now() + max_fork_wait, [] { return busy_threads == 0; });
  const Clock::time_point settled = last_work.load() + settling_time;
  if (!fork_interrupts_work && Clock::now() < settled) wait_until(settled, other_threads_sleep);
}

void in_parent() { --forks_waiting; }

void in_child() {
  forks_waiting = 0;
  busy_threads = guard_depth > 0 ? 1 : 0;
  ++depth_of_process;
  work_was_interrupted |= fork_interrupts_work;
}

void install_fork_handlers() {
  [[maybe_unused]] static const int once = pthread_atfork(before_fork, in_parent, in_child);
}

}  // namespace

ForkGuard::ForkGuard() {
  install_fork_handlers();
  if (work_was_interrupted) {
    throw Error(
        "this process was forked in the middle of a frame or a load, so it cannot use Tessera; "
        "fork before or after those");
  }
  if (guard_depth++ > 0) return;
  for (++busy_threads; forks_waiting > 0; ++busy_threads) {
    --busy_threads;
    wait_until(Clock::time_point::max(), [] { return forks_waiting == 0; });
  }
}

ForkGuard::~ForkGuard() {
  if (--guard_depth > 0) return;
  last_work = Clock::now();
  --busy_threads;
}

int fork_depth() {
  install_fork_handlers();
  return depth_of_process;
}

}  // namespace tessera
