// NumPy arrays as C++ spans and images, and C++ results as NumPy arrays. Nothing here copies an output.
#pragma once

#include <memory>

#include "arguments.h"

namespace tessera::python {

using Shape = std::vector<std::size_t>;

// How a C++ type lies in an array. Python sees 32-bit ids and indices as signed, since PyTorch has little support for
// unsigned ones.
struct Layout {
  char kind;  // NumPy's: 'u', 'i' or 'f'.
  std::size_t item_size;
  std::size_t channels;  // With 1, the array has no axis for them.

  [[nodiscard]] std::string dtype() const;
  [[nodiscard]] Shape with_channels(Shape shape) const;
};

template <class T>
consteval Layout layout_of() {
  using U = std::remove_const_t<T>;
  if (std::is_same_v<U, std::uint8_t> || std::is_same_v<U, Rgb8> || std::is_same_v<U, Rgba8>)
    return {'u', 1, sizeof(U)};
  if (std::is_same_v<U, std::uint16_t>) return {'u', 2, 1};
  if (std::is_integral_v<U>) return {'i', sizeof(U), 1};
  constexpr std::size_t channel_size = alignof(U);
  return {'f', channel_size, sizeof(U) / channel_size};
}

// Holds the memory of an array. It must be created and destroyed under the GIL.
class Buffer {
 public:
  Buffer(nb::handle array, const Name& name);

  [[nodiscard]] nb::handle array() const { return view_->obj; }
  [[nodiscard]] Shape shape() const { return {view_->shape, view_->shape + view_->ndim}; }
  [[nodiscard]] bool holds(const Layout& layout) const;

  // Returns all elements of a C-contiguous array.
  template <class T>
  [[nodiscard]] std::span<T> span() const {
    check_flat(layout_of<T>(), !std::is_const_v<T>);
    return {static_cast<T*>(view_->buf), view_->len / sizeof(T)};
  }

  // Throws unless the array has the `expected` axes and then the channels. Only the pixels within a row must be
  // contiguous.
  void check_images(const Layout& layout, const Shape& expected, bool writable) const;

  // Returns an image of an array that passed `check_images`. `index` counts along a batch axis.
  template <class Pixel>
  [[nodiscard]] ImageView<Pixel> image_at(std::optional<std::size_t> index) const {
    const int axis = index ? 1 : 0;
    const Size size{static_cast<int>(view_->shape[axis + 1]), static_cast<int>(view_->shape[axis])};
    char* top_row = static_cast<char*>(view_->buf) + static_cast<std::ptrdiff_t>(index.value_or(0)) * view_->strides[0];
    if (size.height <= 1 || size.width == 0) return {reinterpret_cast<Pixel*>(top_row), size};
    return {reinterpret_cast<Pixel*>(top_row), size, view_->strides[axis]};
  }

  template <class Pixel>
  [[nodiscard]] ImageView<Pixel> image() const {
    check_images(layout_of<Pixel>(), image_shape(), !std::is_const_v<Pixel>);
    return image_at<Pixel>(std::nullopt);
  }

  // Returns a copy of a `uint8` image with one to four channels: grey, grey and alpha, RGB or RGBA.
  [[nodiscard]] Image<Rgba8> to_rgba() const;

 private:
  struct Release {
    void operator()(Py_buffer* view) const;
  };

  [[nodiscard]] Shape image_shape() const;
  void check_flat(const Layout& layout, bool writable) const;
  void check_access(const Layout& layout, bool writable) const;

  std::unique_ptr<Py_buffer, Release> view_;
  Name name_;
};

// Returns an uninitialized array with `shape` and then the channels.
nb::object new_array(const Layout& layout, const Shape& shape);

// Returns an array over `data`, which keeps `owner` alive.
nb::object array_over(void* data, const Layout& layout, const Shape& shape, nb::handle owner);

template <class T>
std::pair<T*, nb::capsule> hand_over(T value) {
  auto owned = std::make_unique<T>(std::move(value));
  nb::capsule owner(owned.get(), [](void* pointer) noexcept { delete static_cast<T*>(pointer); });
  return {owned.release(), std::move(owner)};
}

template <class T>
nb::object to_array(std::vector<T> values, const Shape& shape) {
  if (values.empty()) return new_array(layout_of<T>(), shape);
  const auto [owned, owner] = hand_over(std::move(values));
  return array_over(owned->data(), layout_of<T>(), shape, owner);
}

template <class Pixel>
nb::object to_array(Image<Pixel> image) {
  const Shape shape{static_cast<std::size_t>(image.size().height), static_cast<std::size_t>(image.size().width)};
  if (image.empty()) return new_array(layout_of<Pixel>(), shape);
  const auto [owned, owner] = hand_over(std::move(image));
  return array_over(owned->pixels().data(), layout_of<Pixel>(), shape, owner);
}

void bind_arrays(nb::module_& module);

}  // namespace tessera::python
