// Fork safety. The child of a `fork` has only the thread that called it, so a lock that another thread held (Tessera's,
// TBB's or Embree's) would never be released. Therefore `fork` waits until no thread is working in the library.
#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <tuple>

namespace tessera {

// Marks a scope in which the library is working. A `fork` on another thread waits for the scope to end, for at most one
// second. If a fork interrupted such a scope, the constructor throws `Error` in the child process.
class ForkGuard {
 public:
  ForkGuard();
  ForkGuard(const ForkGuard&) = delete;
  ~ForkGuard();
};

// Returns the number of forks between this process and the one that first used the library.
int fork_depth();

// Holds an object that has its own threads or locks. The child of a `fork` constructs a new object, and never uses or
// destroys the parent's.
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
