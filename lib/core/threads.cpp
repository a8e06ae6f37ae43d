#include "core/threads.h"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <utility>

#include "core/check.h"
#include "core/platform/cpu_quota.h"
#include "core/platform/fork.h"
#include "core/stopwatch.h"

namespace tessera {
namespace {

// The `fork_depth` of the process in which TBB started its threads, or -1. TBB does not restart them in a child
// process.
std::atomic<int> tbb_fork_depth = -1;

thread_local const Interrupt* thread_interrupt = nullptr;
thread_local bool runs_serially = false;
thread_local std::vector<LoopTimes>* timed_loops = nullptr;

// Sets a variable, and restores its value at the end of the scope.
template <class T>
class ScopedOverride {
 public:
  ScopedOverride(T& variable, std::type_identity_t<T> value)
      : variable_(variable), before_(std::exchange(variable, value)) {}
  ScopedOverride(const ScopedOverride&) = delete;
  ~ScopedOverride() { variable_ = before_; }

 private:
  T& variable_;
  T before_;
};

void serial_for(std::size_t count, std::size_t grain, const std::function<void(std::size_t, std::size_t)>& body) {
  std::vector<LoopTimes>* const loops = timed_loops;
  const ScopedOverride inside(timed_loops, nullptr);
  Stopwatch watch(loops != nullptr);
  LoopTimes times;
  for (std::size_t begin = 0; begin < count; begin += grain) {
    check_interrupt();
    body(begin, std::min(begin + grain, count));
    const double ms = watch.lap();
    times = {times.total_ms + ms, std::max(times.longest_ms, ms)};
  }
  if (loops != nullptr) loops->push_back(times);
}

int allowed_threads(int limit) {
  require(limit >= 0, "the number of threads cannot be negative");
  if (tbb_fork_depth >= 0 && tbb_fork_depth != fork_depth()) return 1;
  // TBB prints a warning for an arena that is larger than the process's limit.
  const std::size_t process = tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
  int threads = static_cast<int>(std::min<std::size_t>(process, tbb::info::default_concurrency()));
  threads = std::min(threads, cpu_quota().value_or(threads));
  return limit == 0 ? threads : std::min(threads, limit);
}

}  // namespace

struct Arena::State : tbb::task_arena {
  using tbb::task_arena::task_arena;
};

Arena::Arena(int limit) {
  const ForkGuard fork_guard;
  threads_ = allowed_threads(limit);
  state_ = std::make_unique<State>(threads_);
}

Arena::~Arena() = default;

void Arena::run(const std::function<void()>& work, const Interrupt& interrupt) {
  const ForkGuard fork_guard;
  if (threads_ > 1) tbb_fork_depth = fork_depth();
  try {
    state_->execute([&] {
      const ScopedOverride inside(thread_interrupt, &interrupt);
      check_interrupt();
      work();
    });
  } catch (const Interrupted&) {
    if (interrupt.is_cancelled()) throw Cancelled(interrupt.subject + " was cancelled");
    throw TimedOut(interrupt.subject + " ran out of time");
  }
}

const Interrupt* current_interrupt() { return thread_interrupt; }

int thread_index() { return tbb::this_task_arena::current_thread_index(); }

void parallel_for(std::size_t count, std::size_t grain, const std::function<void(std::size_t, std::size_t)>& body) {
  if (count <= grain) {
    check_interrupt();
    if (count > 0) body(0, count);
    return;
  }
  if (runs_serially) return serial_for(count, grain, body);
  // With a context of its own the loop always runs to its end, even inside another that an exception has cancelled.
  tbb::task_group_context context(tbb::task_group_context::isolated);
  tbb::parallel_for(
      tbb::blocked_range<std::size_t>(0, count, grain),
      [&, interrupt = thread_interrupt](const auto& range) {
        const ScopedOverride inside(thread_interrupt, interrupt);
        check_interrupt();
        body(range.begin(), range.end());
      },
      tbb::simple_partitioner(), context);
}

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& body) {
  parallel_for(count, 1, [&](std::size_t index, std::size_t) { body(index); });
}

std::size_t parallel_while(std::size_t count, const std::function<bool(std::size_t)>& body) {
  std::atomic<std::size_t> next = 0;
  std::atomic<bool> keep_going = true;
  parallel_for(count, [&](std::size_t) {
    if (keep_going && !body(next++)) keep_going = false;
  });
  return next;
}

void isolate(const std::function<void()>& work) { tbb::this_task_arena::isolate(work); }

void run_serially(const std::function<void()>& work) {
  const ScopedOverride inside(runs_serially, true);
  work();
}

std::vector<LoopTimes> time_loops(const std::function<void()>& work) {
  std::vector<LoopTimes> loops;
  const ScopedOverride inside(timed_loops, &loops);
  run_serially(work);
  return loops;
}

}  // namespace tessera
