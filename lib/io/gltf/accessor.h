// Bounds-checked access to glTF accessors.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "io/gltf/document.h"

namespace tessera::gltf {

// A glTF accessor: a typed array in a buffer. The constructor checks that all elements lie within the buffer view.
class Accessor {
 public:
  // `reference` is an index into "accessors". Elements must have from `min_width` to `max_width` components.
  Accessor(Document& document, const Value& reference, int min_width, int max_width);

  [[nodiscard]] std::size_t count() const { return count_; }

  // Returns the elements whose indices are in `subset`, or all elements if `subset` is empty. Each element is padded
  // with `padding` to `max_width` components.
  [[nodiscard]] std::vector<float> floats(std::span<const std::uint32_t> subset = {}, float padding = 1) const;

  // Returns the elements as vertex indices. The components must be unsigned integers.
  [[nodiscard]] std::vector<std::uint32_t> indices() const;

 private:
  void read_sparse(Document& document, const Value& sparse);
  [[nodiscard]] const std::uint8_t* element(std::size_t index) const;

  Loader& loader_;
  Value source_;
  int width_, max_width_;
  std::size_t count_, element_size_, stride_ = 0;
  const std::uint8_t* data_;
  std::vector<std::uint32_t> sparse_indices_;
  const std::uint8_t* sparse_values_ = nullptr;
};

}  // namespace tessera::gltf
