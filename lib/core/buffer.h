#pragma once

#include <cstddef>
#include <cstdlib>
#include <memory>
#include <type_traits>

namespace tessera {

// Memory that starts on a cache line, for `std::free`. Large blocks ask for huge pages, which are quicker to fault in
// and spare scattered reads most of their TLB misses.
void* allocate_aligned(std::size_t bytes);

// A fixed number of plain values, not initialised.
template <class T>
  requires std::is_trivially_copyable_v<T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t count) : values_(static_cast<T*>(allocate_aligned(count * sizeof(T)))), size_(count) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] T* data() { return values_.get(); }
  [[nodiscard]] const T* data() const { return values_.get(); }
  T& operator[](std::size_t i) { return data()[i]; }
  const T& operator[](std::size_t i) const { return data()[i]; }

 private:
  struct Free {
    void operator()(T* values) const { std::free(values); }
  };

  std::unique_ptr<T, Free> values_;
  std::size_t size_ = 0;
};

}  // namespace tessera
