#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <mutex>
#include <span>
#include <type_traits>
#include <vector>

namespace tessera {

// Asks for as many huge pages as fit in a fresh block. They are quicker to fault in, and spare scattered reads most of
// their TLB misses.
void ask_for_huge_pages(void* memory, std::size_t bytes);

// Memory that starts on a cache line, and has huge pages if it is large.
std::shared_ptr<void> allocate_aligned(std::size_t bytes);

// An empty vector with room for `count` values, in huge pages if they are many.
template <class T>
std::vector<T> room_for(std::size_t count) {
  std::vector<T> values;
  values.reserve(count);
  ask_for_huge_pages(values.data(), count * sizeof(T));
  return values;
}

// The same, filled.
template <class T>
std::vector<T> large_vector(std::size_t count, T value = {}) {
  std::vector<T> values = room_for<T>(count);
  values.resize(count, value);
  return values;
}

// Cuts buffers from a few large blocks, which take far fewer page faults than one for each would. A block is freed with
// the last of its buffers. Any thread may use it.
class Pool {
 public:
  std::shared_ptr<void> allocate(std::size_t bytes);

 private:
  std::shared_ptr<void> block_;
  std::size_t block_size_ = 0, used_ = 0;
  std::mutex mutex_;
};

// A fixed number of plain values, not initialised.
template <class T>
  requires std::is_trivially_copyable_v<T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t count) : values_(allocate_aligned(count * sizeof(T))), size_(count) {}
  Buffer(std::size_t count, Pool& pool) : values_(pool.allocate(count * sizeof(T))), size_(count) {}
  Buffer(std::span<const T> values, Pool& pool) : Buffer(values.size(), pool) {
    std::copy(values.begin(), values.end(), data());
  }
  Buffer(Buffer&&) noexcept = default;
  Buffer& operator=(Buffer&&) noexcept = default;

  // Makes room for at least `count` values. Those that it had may be lost.
  void grow(std::size_t count) {
    if (count > size_) *this = Buffer(count);
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] T* data() { return static_cast<T*>(values_.get()); }
  [[nodiscard]] const T* data() const { return static_cast<const T*>(values_.get()); }
  T& operator[](std::size_t i) { return data()[i]; }
  const T& operator[](std::size_t i) const { return data()[i]; }

 private:
  std::shared_ptr<void> values_;
  std::size_t size_ = 0;
};

}  // namespace tessera
