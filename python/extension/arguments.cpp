#include "arguments.h"

#include <charconv>
#include <cmath>
#include <limits>

#include "arrays.h"

namespace tessera::python {
namespace {

// Clears the error of a failed conversion, unless it has another cause, such as Ctrl-C.
void clear_conversion_error() {
  for (PyObject* kind : {PyExc_TypeError, PyExc_ValueError, PyExc_OverflowError}) {
    if (PyErr_ExceptionMatches(kind) != 0) return PyErr_Clear();
  }
  throw nb::python_error();
}

std::optional<double> real_of(nb::handle value) {
  const double number = PyFloat_AsDouble(value.ptr());
  if (number != -1 || PyErr_Occurred() == nullptr) return number;
  clear_conversion_error();
  return std::nullopt;
}

nb::object integer_of(nb::handle value) {
  nb::object integer = nb::steal(PyNumber_Index(value.ptr()));
  if (!integer.is_valid()) clear_conversion_error();
  return integer;
}

template <std::integral T>
void read_integer(nb::handle value, const Name& name, T& result) {
  const nb::object integer = integer_of(value);
  if (!integer.is_valid()) refuse_type(name, "an integer", value);
  using Range = std::numeric_limits<T>;
  if (!nb::try_cast(integer, result))
    refuse_value(name, "an integer from " + std::to_string(Range::min()) + " to " + std::to_string(Range::max()),
                 value);
}

// Returns the items of a sequence that has from `min_count` to `max_count` of them, and otherwise nothing.
std::optional<nb::tuple> items_of(nb::handle value, Py_ssize_t min_count, Py_ssize_t max_count) {
  if (PySequence_Check(value.ptr()) == 0 || nb::isinstance<nb::str>(value)) return std::nullopt;
  const Py_ssize_t count = PySequence_Size(value.ptr());
  if (count < 0) clear_conversion_error();
  if (count < min_count || count > max_count) return std::nullopt;
  nb::tuple items(value);
  return std::cmp_equal(items.size(), count) ? std::optional(items) : std::nullopt;
}

bool read_reals(nb::handle value, std::span<double> numbers) {
  const std::optional<nb::tuple> items = items_of(value, std::ssize(numbers), std::ssize(numbers));
  for (std::size_t i = 0; items && i < numbers.size(); ++i) {
    const std::optional<double> number = real_of((*items)[i]);
    if (!number) return false;
    numbers[i] = *number;
  }
  return items.has_value();
}

template <std::size_t Count>
std::array<float, Count> floats(nb::handle value, const Name& name, const char* expected) {
  std::array<double, Count> numbers{};
  if (!read_reals(value, numbers)) refuse_value(name, expected, value);
  std::array<float, Count> result{};
  std::ranges::copy(numbers, result.begin());
  return result;
}

template <std::size_t Count>
std::array<int, Count> integers(nb::handle value, const Name& name, const char* expected) {
  std::array<int, Count> result{};
  const std::optional<nb::tuple> items = items_of(value, Count, Count);
  for (std::size_t i = 0; i < Count; ++i) {
    const nb::object integer = items ? integer_of((*items)[i]) : nb::object();
    if (!integer.is_valid() || !nb::try_cast(integer, result[i])) refuse_value(name, expected, value);
  }
  return result;
}

std::string_view pop_word(std::string_view& words) {
  const std::string_view word = words.substr(0, words.find(' '));
  words.remove_prefix(std::min(word.size() + 1, words.size()));
  return word;
}

}  // namespace

std::string describe(nb::handle value) {
  constexpr Py_ssize_t max_length = 100;
  if (is_a(value, "numpy.ndarray") && nb::cast<std::size_t>(value.attr("size")) > 16) {
    return "an array with shape " + describe(value.attr("shape")) + " and " + describe(value.attr("dtype"));
  }
  const nb::str full = nb::repr(value);
  const nb::object start = nb::steal(PyUnicode_Substring(full.ptr(), 0, max_length));
  const auto bytes = nb::steal<nb::bytes>(PyUnicode_AsEncodedString(start.ptr(), "utf-8", "replace"));
  if (!bytes.is_valid()) throw nb::python_error();
  return std::string(bytes.c_str()) + (PyUnicode_GetLength(full.ptr()) > max_length ? "..." : "");
}

void refuse_type(const Name& name, const std::string& expected, nb::handle value) {
  throw TypeMismatch(name.text() + " must be " + expected + ", but is " + describe(value));
}

void refuse_value(const Name& name, const std::string& expected, nb::handle value) {
  throw ArgumentError(name.text() + " must be " + expected + ", but is " + describe(value));
}

bool is_a(nb::handle value, std::string_view class_name) {
  for (const PyTypeObject* type = Py_TYPE(value.ptr()); type != nullptr; type = type->tp_base) {
    if (type->tp_name == class_name) return true;
  }
  return false;
}

void read(nb::handle value, const Name& name, bool& result) {
  if (PyIndex_Check(value.ptr()) == 0 && !is_a(value, "numpy.bool") && !is_a(value, "numpy.bool_"))
    refuse_type(name, "True or False", value);
  const std::optional<double> number = real_of(value);
  if (number != 0 && number != 1) refuse_value(name, "True or False", value);
  result = number == 1;
}

void read(nb::handle value, const Name& name, int& result) { read_integer(value, name, result); }
void read(nb::handle value, const Name& name, std::uint32_t& result) { read_integer(value, name, result); }
void read(nb::handle value, const Name& name, std::uint64_t& result) { read_integer(value, name, result); }
void read(nb::handle value, const Name& name, float& result) { result = static_cast<float>(as<double>(value, name)); }

void read(nb::handle value, const Name& name, double& result) {
  const std::optional<double> number = real_of(value);
  if (!number) refuse_type(name, "a number", value);
  result = *number;
}

void read(nb::handle value, const Name& name, std::string& result) {
  const nb::object bytes = nb::isinstance<nb::str>(value)
                               ? nb::steal(PyUnicode_AsEncodedString(value.ptr(), "utf-8", "replace"))
                               : nb::borrow(value);
  if (!bytes.is_valid()) throw nb::python_error();
  if (!nb::isinstance<nb::bytes>(bytes)) refuse_type(name, "a string", value);
  result.assign(PyBytes_AsString(bytes.ptr()), PyBytes_Size(bytes.ptr()));
}

void read(nb::handle value, const Name& name, std::vector<float>& result) {
  const std::optional<nb::tuple> items = items_of(value, 0, 1024);
  if (!items) refuse_value(name, "a short sequence of numbers", value);
  result.clear();
  for (const nb::handle item : *items) result.push_back(as<float>(item, name));
}

void read(nb::handle value, const Name& name, Size& result) {
  const auto [width, height] = integers<2>(value, name, "two integers, (width, height)");
  result = {width, height};
}

void read(nb::handle value, const Name& name, Region& result) {
  const auto [x, y, width, height] = integers<4>(value, name, "four integers, (x, y, width, height)");
  result = {x, y, {width, height}};
}

void read(nb::handle value, const Name& name, Xy& result) { result = floats<2>(value, name, "two numbers"); }

void read(nb::handle value, const Name& name, Color& result) {
  const auto [r, g, b] = floats<3>(value, name, "three numbers, (red, green, blue)");
  result = {r, g, b};
}

void read(nb::handle value, const Name& name, Attenuation& result) {
  const auto [constant, linear, quadratic] = floats<3>(value, name, "three numbers, (constant, linear, quadratic)");
  result = {constant, linear, quadratic};
}

void read(nb::handle value, const Name& name, Rgba8& result) {
  constexpr const char* expected = "an RGB or RGBA colour: integers from 0 to 255, or floats from 0 to 1";
  const std::optional<nb::tuple> items = items_of(value, 3, 4);
  if (!items) refuse_value(name, expected, value);
  bool are_bytes = true;
  for (const nb::handle item : *items) are_bytes = are_bytes && integer_of(item).is_valid();
  std::array<std::uint8_t, 4> bytes{0, 0, 0, 255};
  for (std::size_t i = 0; i < items->size(); ++i) {
    const double byte = real_of((*items)[i]).value_or(-1) * (are_bytes ? 1 : 255);
    if (std::isnan(byte) || byte < 0 || byte > 255) refuse_value(name, expected, value);
    bytes[i] = static_cast<std::uint8_t>(std::lround(byte));
  }
  result = {bytes[0], bytes[1], bytes[2], bytes[3]};
}

void read(nb::handle value, const Name& name, Vec3& result) {
  if (nb::isinstance<nb::str>(value)) {
    const int axis = read_choice(value, name, "x y z -x -y -z");
    result = Vec3::Unit(axis % 3) * (axis < 3 ? 1 : -1);
  } else if (!read_reals(value, {result.data(), 3}) || !result.allFinite()) {
    refuse_value(name, "three finite numbers, (x, y, z)", value);
  }
}

void read(nb::handle value, const Name& name, Matrix4& result) {
  const std::optional<nb::tuple> rows = items_of(value, 4, 4);
  for (int i = 0; i < 4; ++i) {
    Eigen::RowVector4d row;
    if (!rows || !read_reals((*rows)[i], {row.data(), 4}) || !row.allFinite())
      refuse_value(name, "a 4 x 4 matrix of finite numbers", value);
    result.row(i) = row;
  }
}

void read(nb::handle value, const Name& name, Transform& result) {
  read(value, name, result.matrix());
  if (!is_affine(result)) refuse_value(name, "a 4 x 4 matrix whose last row is (0, 0, 0, 1)", value);
  result.makeAffine();
}

bool is_affine(const Transform& transform) {
  constexpr double rounding = 1e-5;  // The inverse of a matrix of floats is this inexact.
  return (transform.matrix().row(3) - Eigen::RowVector4d::UnitW()).isZero(rounding);
}

int read_choice(nb::handle value, const Name& name, std::string_view names) {
  const bool is_text = nb::isinstance<nb::str>(value);
  const std::string given = is_text ? as<std::string>(value, name) : "";
  std::string_view rest = names;
  for (int index = 0; !rest.empty(); ++index) {
    if (pop_word(rest) == given) return index;
  }
  std::string expected = "one of";
  while (!names.empty()) {
    expected += " '" + std::string(pop_word(names));
    expected += names.empty() ? "'" : "',";
  }
  (is_text ? refuse_value : refuse_type)(name, expected, value);
  return 0;
}

std::string_view nth_choice(std::string_view names, int index) {
  for (int i = 0; i < index; ++i) pop_word(names);
  return pop_word(names);
}

nb::object write(std::string_view text) {
  nb::object result = nb::steal(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
  if (!result.is_valid()) throw nb::python_error();
  return result;
}

nb::object write(float number) {
  std::array<char, 32> text{};
  double decimal = 0;
  std::from_chars(text.data(), std::to_chars(text.data(), text.data() + text.size(), number).ptr, decimal);
  return nb::cast(decimal);
}

nb::object write(Size size) { return nb::make_tuple(size.width, size.height); }
nb::object write(const Region& region) {
  return nb::make_tuple(region.x, region.y, region.size.width, region.size.height);
}
nb::object write(const Color& color) { return nb::make_tuple(write(color.r), write(color.g), write(color.b)); }
nb::object write(const Attenuation& terms) { return write(Color{terms.constant, terms.linear, terms.quadratic}); }

nb::object write(const Vec3& vector) { return to_array(std::vector(vector.begin(), vector.end()), {3}); }

nb::object write(const Transform& transform) {
  const auto rows = transform.matrix().reshaped<Eigen::RowMajor>();
  return to_array(std::vector(rows.begin(), rows.end()), {4, 4});
}

}  // namespace tessera::python
