// Aligned allocation, and large arrays in huge pages.
#pragma once

#include <cstddef>
#include <memory>
#include <type_traits>
#include <vector>

#include "core/platform/memory.h"

namespace tessera {

// Small pages suit short-lived memory. A virtual machine may return its free huge pages to its host, and a fresh huge
// page then takes several times as long to fault in as the same memory in small pages.
enum class Pages { small, huge };

// Allocates memory that is aligned to a cache line. A block smaller than a huge page always gets small pages.
std::shared_ptr<void> allocate_aligned(std::size_t bytes, Pages pages = Pages::huge);

// Returns an empty vector with a capacity of `count`, backed by huge pages if it is large enough.
template <class T>
std::vector<T> reserved_vector(std::size_t count) {
  std::vector<T> values;
  values.reserve(count);
  ask_for_huge_pages(values.data(), count * sizeof(T));
  return values;
}

// Returns a vector of `count` copies of `value`, backed by huge pages if it is large enough.
template <class T>
std::vector<T> large_vector(std::size_t count, T value = {}) {
  std::vector<T> values = reserved_vector<T>(count);
  values.resize(count, value);
  return values;
}

// An aligned, uninitialised array of trivially copyable values.
template <class T>
  requires std::is_trivially_copyable_v<T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t count, Pages pages = Pages::huge)
      : values_(allocate_aligned(count * sizeof(T), pages)), size_(count) {}
  Buffer(Buffer&&) noexcept = default;
  Buffer& operator=(Buffer&&) noexcept = default;

  // Makes room for at least `count` values. The contents may be lost.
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
