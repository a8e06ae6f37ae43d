#pragma once

#include <atomic>
#include <mutex>

#include "core/threads.h"

namespace tessera {

// A thread-safe, lazily initialised value. The first thread that needs the value computes it, while the others wait. If
// the computation throws, the next caller tries again.
template <class T>
class Lazy {
 public:
  template <class Make>
  const T& get(const Make& make) const {
    if (!ready()) {
      const std::lock_guard lock(mutex_);
      if (!ready()) {
        // Without isolation, this thread could steal a task that waits for the same lock, and deadlock.
        isolate([&] { value_ = make(); });
        ready_.store(true, std::memory_order_release);
      }
    }
    return value_;
  }

  [[nodiscard]] bool ready() const { return ready_.load(std::memory_order_acquire); }

  // Returns the value. `get` must have been called.
  const T& operator*() const { return value_; }

 private:
  mutable T value_{};
  mutable std::atomic<bool> ready_ = false;
  mutable std::mutex mutex_;
};

}  // namespace tessera
