#pragma once

#include <atomic>
#include <mutex>

#include "core/threads.h"

namespace tessera {

// A value that the first thread to need it makes, while any others wait. If making it throws, the next one tries.
template <class T>
class Lazy {
 public:
  template <class Make>
  const T& get(const Make& make) const {
    if (!ready()) {
      const std::lock_guard lock(mutex_);
      if (!ready()) {
        isolate([&] { value_ = make(); });  // else this thread could take up a task that waits for the same lock
        ready_.store(true, std::memory_order_release);
      }
    }
    return value_;
  }

  [[nodiscard]] bool ready() const { return ready_.load(std::memory_order_acquire); }

  // The value, after `get`.
  const T& operator*() const { return value_; }

 private:
  mutable T value_{};
  mutable std::atomic<bool> ready_ = false;
  mutable std::mutex mutex_;
};

}  // namespace tessera
