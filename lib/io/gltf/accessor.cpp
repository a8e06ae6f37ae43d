// Validates and reads glTF accessors, including sparse and normalized ones.
#include "io/gltf/accessor.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <limits>
#include <type_traits>

#include "core/buffer.h"
#include "core/interrupt.h"

namespace tessera::gltf {
namespace {

// An accessor without a buffer view is all zeros, so no size in the file bounds its count.
constexpr std::size_t max_zero_elements = 1 << 24;
constexpr std::array<std::uint8_t, 64> zero_element{};

// Calls `use` with a value of the C++ type that corresponds to a "componentType".
template <class Use>
auto with_component(const Value& type, const Use& use) {
  switch (type.integer()) {
    case 5120:
      return use(std::int8_t{});
    case 5121:
      return use(std::uint8_t{});
    case 5122:
      return use(std::int16_t{});
    case 5123:
      return use(std::uint16_t{});
    case 5125:
      return use(std::uint32_t{});
    case 5126:
      return use(float{});
    default:
      type.fail(type.integer(), " is not a component type");
  }
}

std::size_t size_of(const Value& type) {
  return with_component(type, [](auto component) { return sizeof(component); });
}

template <class Component>
Component component_at(const std::uint8_t* element, std::size_t index) {
  Component value;
  std::memcpy(&value, element + index * sizeof(Component), sizeof(Component));
  return value;
}

template <class Element>
std::vector<std::uint32_t> read_indices(const Value& type, std::size_t count, const Element& element) {
  return with_component(type, [&]<class Component>(Component) {
    auto values = large_vector<std::uint32_t>(count);
    if constexpr (std::is_unsigned_v<Component>) {
      for (std::size_t i = 0; i < count; ++i) {
        check_interrupt(i);
        values[i] = component_at<Component>(element(i), 0);
      }
    } else {
      type.fail("indices must be unsigned integers");
    }
    return values;
  });
}

int width_of(const Value& type, int min_width, int max_width) {
  constexpr std::array names{"SCALAR", "VEC2", "VEC3", "VEC4"};
  if (min_width == 16) {
    if (type.string() != "MAT4") type.fail("is ", type.string(), ", but is used where MAT4 is needed");
    return 16;
  }
  for (int width = min_width; width <= max_width; ++width) {
    if (type.string() == names[width - 1]) return width;
  }
  type.fail("is ", type.string(), ", but is used where ", names[max_width - 1], " is needed");
}

// Returns a pointer to the first of `count` elements in the buffer view that `owner` refers to, after checking that all
// of them lie within the view.
const std::uint8_t* locate(Document& document, const Value& owner, std::size_t count, std::size_t size,
                           std::size_t stride) {
  const Bytes bytes = document.view_bytes(owner["bufferView"]);
  const std::uint64_t offset = owner["byteOffset"].integer(0);
  if (offset > bytes.size() ||
      (count > 0 && (offset + size > bytes.size() || count - 1 > (bytes.size() - offset - size) / stride))) {
    owner.fail(count, " elements of ", size, " bytes, ", stride, " apart from byte ", offset,
               ", do not fit in a buffer view of ", bytes.size());
  }
  return bytes.data() + offset;
}

}  // namespace

Accessor::Accessor(Document& document, const Value& reference, int min_width, int max_width)
    : loader_(document.loader),
      source_(reference.lookup_in(document["accessors"])),
      width_(width_of(source_["type"], min_width, max_width)),
      max_width_(max_width),
      count_(source_["count"].integer()),
      element_size_(width_ * size_of(source_["componentType"])),
      data_(zero_element.data()) {
  if (source_["bufferView"]) {
    const Value stride = source_["bufferView"].lookup_in(document["bufferViews"])["byteStride"];
    stride_ = stride.integer(0) == 0 ? element_size_ : stride.integer();
    if (stride_ < element_size_) stride.fail("is ", stride_, ", less than an element's ", element_size_, " bytes");
    data_ = locate(document, source_, count_, element_size_, stride_);
  } else if (count_ > max_zero_elements) {
    source_.fail("has no buffer view, and so a limit of ", max_zero_elements, " elements, but claims ", count_);
  }

  if (source_["sparse"]) read_sparse(document, source_["sparse"]);
}

void Accessor::read_sparse(Document& document, const Value& sparse) {
  const std::size_t count = sparse["count"].integer();
  const Value type = sparse["indices"]["componentType"];
  const std::size_t size = size_of(type);
  const std::uint8_t* indices = locate(document, sparse["indices"], count, size, size);
  sparse_values_ = locate(document, sparse["values"], count, element_size_, element_size_);
  loader_.count_against(&LoadLimits::bytes, count * sizeof(std::uint32_t));
  sparse_indices_ = read_indices(type, count, [&](std::size_t i) { return indices + i * size; });
  if (std::ranges::adjacent_find(sparse_indices_, std::greater_equal()) != sparse_indices_.end())
    sparse["indices"].fail("must increase");
  if (count > 0 && sparse_indices_.back() >= count_) {
    sparse["indices"].fail("reach ", sparse_indices_.back(), ", but the accessor has ", count_, " elements");
  }
}

const std::uint8_t* Accessor::element(std::size_t index) const {
  const auto found = std::ranges::lower_bound(sparse_indices_, index);
  if (found != sparse_indices_.end() && *found == index)
    return sparse_values_ + (found - sparse_indices_.begin()) * element_size_;
  return data_ + index * stride_;
}

std::vector<float> Accessor::floats(std::span<const std::uint32_t> subset, float padding) const {
  const std::size_t count = subset.empty() ? count_ : subset.size();
  // Each read counts against the limit, since a file can use one accessor many times.
  loader_.count_against(&LoadLimits::bytes, count * max_width_ * sizeof(float));
  auto values = large_vector(count * max_width_, padding);
  with_component(source_["componentType"], [&]<class Component>(Component) {
    const bool normalized = std::is_integral_v<Component> && source_["normalized"].boolean();
    constexpr auto one = static_cast<float>(std::numeric_limits<Component>::max());
    for (std::size_t i = 0; i < count; ++i) {
      check_interrupt(i);
      const std::uint8_t* from = element(subset.empty() ? i : subset[i]);
      for (int k = 0; k < width_; ++k) {
        const auto value = static_cast<float>(component_at<Component>(from, k));
        values[i * max_width_ + k] = normalized ? std::max(value / one, -1.0f) : value;
      }
    }
  });
  return values;
}

std::vector<std::uint32_t> Accessor::indices() const {
  return read_indices(source_["componentType"], count_, [&](std::size_t i) { return element(i); });
}

}  // namespace tessera::gltf
