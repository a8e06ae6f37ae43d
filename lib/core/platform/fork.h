// Living through `fork`, whose child has only the thread that called it. A lock that another thread held then, be it
// ours, TBB's or Embree's, would never be released. So `fork` waits until no thread is at work in the library.
#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <tuple>

namespace tessera {

// A `fork` on another thread waits while one of these lives, but for a second at most. In the child of one that could
// not wait, making one throws `Error`.
class ForkGuard {
 public:
  ForkGuard();
  ForkGuard(const ForkGuard&) = delete;
  ~ForkGuard();
};

// How many forks lie between this process and the one that first used the library.
int fork_depth();

// An object with threads or locks of its own. The child of a `fork` makes a new one, and never touches the parent's.
template <class T>
class PerProcess {
 public:
  template <class... Arguments>
  explicit PerProcess(const Arguments&... arguments)
      : make_([arguments...] { return std::unique_ptr<Held>(new Held{T(arguments...)}); }), held_(make_().release()) {}
  PerProcess(const PerProcess&) = delete;
  ~PerProcess() {
    if (held_.load()->depth == fork_depth()) delete held_.load();
  }

  T& get() {
    if (Held* inherited = held_; inherited->depth != fork_depth()) {
      std::unique_ptr<Held> own = make_();
      if (held_.compare_exchange_strong(inherited, own.get())) std::ignore = own.release();
    }
    return held_.load()->value;
  }

 private:
  struct Held {
    T value;
    int depth = fork_depth();
  };

  std::function<std::unique_ptr<Held>()> make_;
  std::atomic<Held*> held_;
};

}  // namespace tessera
