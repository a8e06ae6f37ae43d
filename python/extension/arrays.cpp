#include "arrays.h"

#include <nanobind/ndarray.h>

#include <limits>

namespace tessera::python {
namespace {

nb::handle numpy_empty;

nb::tuple tuple_of(const Shape& shape) {
  nb::list sides;
  for (const std::size_t side : shape) sides.append(side);
  return nb::tuple(sides);
}

// Returns NumPy's kind for a format of the `struct` module, or 0 if the format is not a number in native byte order.
char kind_of(std::string_view format) {
  if (format.find_first_of("@=<") == 0) format.remove_prefix(1);
  const auto is_one_of = [&](const char* codes) { return format.size() == 1 && format.find_first_of(codes) == 0; };
  if (is_one_of("bhilq")) return 'i';
  if (is_one_of("BHILQ")) return 'u';
  return is_one_of("fd") ? 'f' : 0;
}

}  // namespace

std::string Layout::dtype() const {
  const char* name = kind == 'f' ? "float" : kind == 'i' ? "int" : "uint";
  return name + std::to_string(8 * item_size);
}

Shape Layout::with_channels(Shape shape) const {
  if (channels > 1) shape.push_back(channels);
  return shape;
}

void Buffer::Release::operator()(Py_buffer* view) const {
  PyBuffer_Release(view);
  delete view;
}

Buffer::Buffer(nb::handle array, const Name& name) : view_(new Py_buffer{}), name_(name) {
  if (PyObject_GetBuffer(array.ptr(), view_.get(), PyBUF_RECORDS_RO) == 0) return;
  PyErr_Clear();
  refuse_type(name, "an array of numbers", array);
}

bool Buffer::holds(const Layout& layout) const {
  return std::cmp_equal(view_->itemsize, layout.item_size) && kind_of(view_->format) == layout.kind;
}

void Buffer::check_access(const Layout& layout, bool writable) const {
  if (writable && view_->readonly != 0) throw ArgumentError(name_.text() + " must be writable, but is read-only");
  auto address_bits = reinterpret_cast<std::uintptr_t>(view_->buf);
  for (int axis = 0; axis < view_->ndim; ++axis) address_bits |= view_->strides[axis];
  if (view_->len > 0 && address_bits % layout.item_size != 0)
    throw ArgumentError(name_.text() + " must be aligned for its dtype, but is not");
}

void Buffer::check_flat(const Layout& layout, bool writable) const {
  if (!holds(layout) || PyBuffer_IsContiguous(view_.get(), 'C') == 0)
    refuse_value(name_, "a C-contiguous array of " + layout.dtype(), array());
  check_access(layout, writable);
}

void Buffer::check_images(const Layout& layout, const Shape& expected, bool writable) const {
  const Shape full = layout.with_channels(expected);
  if (!holds(layout) || shape() != full)
    refuse_value(name_, "an array with shape " + describe(tuple_of(full)) + " and dtype " + layout.dtype(), array());
  check_access(layout, writable);
  std::size_t contiguous = layout.item_size;
  for (std::size_t axis = full.size() - 1; axis >= expected.size() - 1 && view_->len > 0; --axis) {
    if (full[axis] > 1 && std::cmp_not_equal(view_->strides[axis], contiguous))
      throw ArgumentError(name_.text() + " must have contiguous rows, but its pixels or channels have other strides");
    contiguous *= full[axis];
  }
}

Shape Buffer::image_shape() const {
  if (view_->ndim < 2 || std::max(view_->shape[0], view_->shape[1]) > std::numeric_limits<int>::max())
    refuse_value(name_, "an image, with shape (height, width) or (height, width, channels)", array());
  return {view_->shape, view_->shape + 2};
}

Image<Rgba8> Buffer::to_rgba() const {
  const Shape sides = image_shape();
  const Py_ssize_t channels = view_->ndim == 3 ? view_->shape[2] : 1;
  if (view_->ndim > 3 || channels < 1 || channels > 4)
    refuse_value(name_, "an image with one to four channels", array());
  const std::uint8_t* bytes = span<const std::uint8_t>().data();
  Image<Rgba8> image({static_cast<int>(sides[1]), static_cast<int>(sides[0])});
  const int green = channels < 3 ? 0 : 1, blue = 2 * green;
  for (Rgba8& pixel : image.pixels()) {
    pixel = {bytes[0], bytes[green], bytes[blue], channels % 2 == 0 ? bytes[channels - 1] : std::uint8_t{255}};
    bytes += channels;
  }
  return image;
}

nb::object new_array(const Layout& layout, const Shape& shape) {
  const std::array code{layout.kind, static_cast<char>('0' + layout.item_size), '\0'};
  return numpy_empty(tuple_of(layout.with_channels(shape)), code.data());
}

nb::object array_over(void* data, const Layout& layout, const Shape& shape, nb::handle owner) {
  using Code = nb::dlpack::dtype_code;
  const Code code = layout.kind == 'f' ? Code::Float : layout.kind == 'i' ? Code::Int : Code::UInt;
  const nb::dlpack::dtype dtype{static_cast<std::uint8_t>(code), static_cast<std::uint8_t>(8 * layout.item_size), 1};
  const Shape full = layout.with_channels(shape);
  return nb::cast(nb::ndarray<nb::numpy>(data, full.size(), full.data(), owner, nullptr, dtype));
}

void bind_arrays(nb::module_& module) {
  numpy_empty = nb::object(nb::module_::import_("numpy").attr("empty")).release();

  // NumPy before 2.1 makes a tensor from DLPack read-only.
  module.def("from_dlpack", [](const nb::ndarray<nb::device::cpu>& tensor) {
    const auto [owned, owner] = hand_over(tensor);
    const Shape shape(owned->shape_ptr(), owned->shape_ptr() + owned->ndim());
    return nb::cast(
        nb::ndarray<nb::numpy>(owned->data(), shape.size(), shape.data(), owner, owned->stride_ptr(), owned->dtype()));
  });
}

}  // namespace tessera::python
