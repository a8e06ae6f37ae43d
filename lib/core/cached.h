#pragma once

#include <atomic>
#include <memory>

namespace tessera {

// A lazily initialised value that uses neither a lock nor TBB, so that it is safe outside an arena and across a `fork`.
// Unlike `Lazy`, it lets each thread that finds the value missing compute it. The first result is kept.
template <class T>
class Cached {
 public:
  Cached() = default;
  Cached(const Cached&) = delete;
  ~Cached() { delete value_.load(); }

  template <class Make>
  const T& get(const Make& make) const {
    const T* known = value_.load();
    if (known != nullptr) return *known;
    auto made = std::make_unique<const T>(make());
    return value_.compare_exchange_strong(known, made.get()) ? *made.release() : *known;
  }

 private:
  mutable std::atomic<const T*> value_ = nullptr;
};

}  // namespace tessera
