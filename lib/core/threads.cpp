#include "core/threads.h"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_scheduler_observer.h>

#include <algorithm>
#include <atomic>
#include <limits>
#include <optional>
#include <utility>

#include "core/check.h"
#include "core/platform/affinity.h"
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

// TBB warns of an arena that is larger than this.
int tbb_limit() {
  const std::size_t limit = tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
  return static_cast<int>(std::min<std::size_t>(limit, std::numeric_limits<int>::max()));
}

// TBB reads the affinity mask once, at its first use, and its workers keep that mask. This observer gives the current
// one to each worker that joins an arena.
class WorkerAffinity : public tbb::task_scheduler_observer {
 public:
  WorkerAffinity(tbb::task_arena& arena, AffinityMask mask) : task_scheduler_observer(arena), mask_(std::move(mask)) {
    observe();
  }
  WorkerAffinity(const WorkerAffinity&) = delete;
  ~WorkerAffinity() override { observe(false); }

  void on_scheduler_entry(bool is_worker) override {
    if (is_worker) mask_.apply_to_this_thread();
  }

 private:
  AffinityMask mask_;
};

// Returns false until a mask differs from the first, so that the workers of most programs are left alone.
bool has_affinity_changed(const AffinityMask& mask) {
  static const AffinityMask first = mask;
  static std::atomic<bool> changed = false;
  if (mask != first || mask.count() != tbb::info::default_concurrency()) changed = true;
  return changed && mask.count() > 0;
}

}  // namespace

struct Arena::State {
  std::optional<tbb::global_control> wider_limit;
  tbb::task_arena arena;
  std::unique_ptr<tbb::task_scheduler_observer> affinity;
};

Arena::Arena(int limit) : state_(std::make_unique<State>()) {
  require(limit >= 0, "the number of threads cannot be negative");
  const ForkGuard fork_guard;
  AffinityMask mask = AffinityMask::of_process();
  const int at_first_use = tbb::info::default_concurrency(),
            processors = mask.count() > 0 ? mask.count() : at_first_use;
  // TBB's default limit is the size of the first mask. A lower limit that the program has set still wins over this one.
  if (processors > at_first_use) state_->wider_limit.emplace(tbb::global_control::max_allowed_parallelism, processors);
  threads_ = std::min({processors, tbb_limit(), cpu_quota().value_or(processors), limit == 0 ? processors : limit});
  if (tbb_fork_depth >= 0 && tbb_fork_depth != fork_depth()) threads_ = 1;
  state_->arena.initialize(threads_);
  if (has_affinity_changed(mask) && threads_ > 1)
    state_->affinity = std::make_unique<WorkerAffinity>(state_->arena, std::move(mask));
}

Arena::~Arena() = default;

void Arena::run(const std::function<void()>& work, const Interrupt& interrupt) {
  const ForkGuard fork_guard;
  if (threads_ > 1) tbb_fork_depth = fork_depth();
  try {
    state_->arena.execute([&] {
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

void isolate_from_cancellation(const std::function<void()>& work) {
  static auto* const immortal = new tbb::task_group_context(tbb::task_group_context::isolated);
  isolate([&] {
    tbb::parallel_for(
        0, 1, [&](int /*index*/) { work(); }, *immortal);
  });
}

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
