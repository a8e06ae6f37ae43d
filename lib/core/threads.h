// All parallelism goes through here, and runs on oneTBB.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <vector>

namespace tessera {

// The threads that one renderer or one load may use. It changes no limit of the process.
class Arena {
 public:
  // `limit` is an upper bound, or 0 for none.
  explicit Arena(int limit);
  ~Arena();

  [[nodiscard]] int threads() const { return threads_; }

  // Runs `work`, and all the loops inside it, on these threads.
  void run(const std::function<void()>& work);

 private:
  struct State;
  int threads_;
  std::unique_ptr<State> state_;
};

// Inside `Arena::run`: this thread's number, from 0 up to `threads()`.
int thread_index();

// Calls `body` on pieces [begin, end) of [0, count), each at most `grain` long.
void parallel_for(std::size_t count, std::size_t grain, const std::function<void(std::size_t, std::size_t)>& body);

// Calls `body` for each index, each as a task of its own.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& body);

// Calls `body` for each index, begun in rising order, until one call gives false. Gives how many were begun.
std::size_t parallel_while(std::size_t count, const std::function<bool(std::size_t)>& body);

// Runs `work` so that, while it waits for its own loops, this thread takes up no other task.
void isolate(const std::function<void()>& work);

// Runs `work` on this thread alone: the loops inside it are plain ones.
void alone(const std::function<void()>& work);

struct LoopTimes {
  double total_ms = 0, longest_ms = 0;  // of its tasks
};

// The same, and it times the outermost loops, which tells how the work would spread over any number of threads.
std::vector<LoopTimes> time_loops(const std::function<void()>& work);

}  // namespace tessera
