// Parallel loops and thread arenas. All of the library's parallelism goes through this wrapper of oneTBB.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <vector>

#include "core/interrupt.h"

namespace tessera {

// The threads that one renderer or one load may use. It follows the process's affinity mask and CPU quota as they
// are when it is made.
class Arena {
 public:
  // `limit` is an upper bound, or 0 for none.
  explicit Arena(int limit);
  ~Arena();

  [[nodiscard]] int threads() const { return threads_; }

  // Runs `work`, and all the loops inside it, on these threads. Throws `Cancelled` or `TimedOut` if the
  // `interrupt` ends the work.
  void run(const std::function<void()>& work, const Interrupt& interrupt = {});

 private:
  struct State;
  int threads_;
  std::unique_ptr<State> state_;
};

// Returns the calling thread's index, which is less than `Arena::threads()`. Call it inside `Arena::run`.
int thread_index();

// Calls `body` on subranges [begin, end) of [0, count), each at most `grain` long.
void parallel_for(std::size_t count, std::size_t grain, const std::function<void(std::size_t, std::size_t)>& body);

// Calls `body` for each index, each as a task of its own.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& body);

// Starts `body` for each index in increasing order, until one call returns false. Returns the number of calls started.
std::size_t parallel_while(std::size_t count, const std::function<bool(std::size_t)>& body);

// Runs `work` in isolation: while the thread waits for the loops in `work`, it steals no unrelated task.
void isolate(const std::function<void()>& work);

// Like `isolate`, for a call of a library that uses TBB itself. `work` must not throw.
//
// TBB binds a task group to the context in which it first runs, and each of Embree's BVHs keeps a task group. The
// context of an enclosing loop would not do. Its cancellation would skip a build without an error, and once the loop
// had ended, any cancellation in the process would follow a dangling pointer to it.
void isolate_from_cancellation(const std::function<void()>& work);

// Runs `work` on the calling thread only. The parallel loops inside it run serially.
void run_serially(const std::function<void()>& work);

struct LoopTimes {
  double total_ms = 0, longest_ms = 0;  // The total time of a loop's tasks, and the time of the longest.
};

// Runs `work` serially and times its outermost loops. The times predict how it scales to any number of threads.
std::vector<LoopTimes> time_loops(const std::function<void()>& work);

}  // namespace tessera
