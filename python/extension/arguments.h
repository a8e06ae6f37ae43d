// Conversions of plain values between Python and C++, with errors that name the argument.
//
// The extension runs no Python code of its own accord, other than callbacks: see `call.h` for the reason. The package
// converts arrays before a call, and builds its dataclasses from the dictionaries that a call returns.
#pragma once

#include <nanobind/nanobind.h>
#include <tessera/tessera.h>

#include <algorithm>
#include <concepts>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

// An argument of type `handle` may be None, so that it is our code that accepts or refuses it.
template <>
struct nanobind::detail::has_arg_defaults<nanobind::handle> : std::true_type {};

namespace tessera::python {

namespace nb = nanobind;

// Python sees this exception as a `TypeError`, and `ArgumentError` as a `ValueError`.
class TypeMismatch : public Error {
 public:
  using Error::Error;
};

// The name of an argument, or of a field of one.
struct Name {
  Name(const char* own_name, const Name* owner = nullptr) : own(own_name), parent(owner) {}
  [[nodiscard]] std::string text() const { return parent != nullptr ? parent->text() + "." + own : own; }

  const char* own;
  const Name* parent;
};

// Returns a short description of a value for a message: the shape and dtype of an array, and otherwise its `repr`.
std::string describe(nb::handle value);
[[noreturn]] void refuse_type(const Name& name, const std::string& expected, nb::handle value);
[[noreturn]] void refuse_value(const Name& name, const std::string& expected, nb::handle value);

// True if `value` is an instance of a class with this name.
bool is_a(nb::handle value, std::string_view class_name);

void read(nb::handle value, const Name& name, bool& result);
void read(nb::handle value, const Name& name, int& result);
void read(nb::handle value, const Name& name, std::uint32_t& result);
void read(nb::handle value, const Name& name, std::uint64_t& result);
void read(nb::handle value, const Name& name, float& result);
void read(nb::handle value, const Name& name, double& result);
void read(nb::handle value, const Name& name, std::string& result);  // It takes `str` and `bytes`.
void read(nb::handle value, const Name& name, std::vector<float>& result);
void read(nb::handle value, const Name& name, Size& result);
void read(nb::handle value, const Name& name, Region& result);
void read(nb::handle value, const Name& name, Xy& result);
void read(nb::handle value, const Name& name, Color& result);
void read(nb::handle value, const Name& name, Rgba8& result);
void read(nb::handle value, const Name& name, Attenuation& result);
void read(nb::handle value, const Name& name, Vec3& result);  // It also takes an axis, such as "z" or "-y".
void read(nb::handle value, const Name& name, Matrix4& result);
void read(nb::handle value, const Name& name, Transform& result);

// True if the last row is (0, 0, 0, 1), but for rounding.
bool is_affine(const Transform& transform);

// The names of an enumeration's values, in their order, separated by spaces.
constexpr std::string_view choices(Mode /*value*/) { return "raster hybrid ray path"; }
constexpr std::string_view choices(Shading /*value*/) { return "pbr unlit"; }
constexpr std::string_view choices(Occlusion /*value*/) { return "on off warp last_visible"; }
constexpr std::string_view choices(KeptLight /*value*/) { return "none traced all"; }
constexpr std::string_view choices(KeptTargets /*value*/) { return "none specular reflection normal color"; }
constexpr std::string_view choices(ToneMap /*value*/) { return "neutral aces none gamma22 raw soft"; }
constexpr std::string_view choices(Denoise /*value*/) { return "off filter oidn on"; }
constexpr std::string_view choices(Compositing /*value*/) { return "linear srgb"; }
constexpr std::string_view choices(AlphaMode /*value*/) { return "opaque mask blend"; }
constexpr std::string_view choices(LightType /*value*/) { return "directional point spot"; }
constexpr std::string_view choices(Topology /*value*/) { return "triangles lines points"; }
constexpr std::string_view choices(Wrap /*value*/) { return "repeat mirror clamp"; }
constexpr std::string_view choices(Filter /*value*/) { return "nearest linear"; }
constexpr std::string_view choices(MipFilter /*value*/) { return "none nearest linear"; }
constexpr std::string_view choices(Projection /*value*/) { return "perspective orthographic fisheye equirectangular"; }
constexpr std::string_view choices(Simd /*value*/) { return "scalar sse4 neon avx2 avx512"; }
constexpr std::string_view choices(Faces /*value*/) { return "visible both"; }
constexpr std::string_view choices(Grouping /*value*/) { return "object instance label"; }

template <class T>
concept Choice = std::is_enum_v<T>;

int read_choice(nb::handle value, const Name& name, std::string_view names);
std::string_view nth_choice(std::string_view names, int index);

template <Choice T>
void read(nb::handle value, const Name& name, T& result) {
  result = static_cast<T>(read_choice(value, name, choices(result)));
}

template <class T>
void read(nb::handle value, const Name& name, std::optional<T>& result) {
  if (value.is_none()) return result.reset();
  read(value, name, result.emplace());
}

template <class T>
T as(nb::handle value, const Name& name) {
  T result{};
  read(value, name, result);
  return result;
}

// Returns the C++ object behind an instance of one of the package's classes, which keep it in `_native`.
template <class T>
T& unwrap(nb::handle value, const Name& name, const char* expected) {
  T* native = nullptr;
  if (!nb::try_cast(nb::getattr(value, "_native", nb::none()), native, false) || native == nullptr)
    refuse_type(name, expected, value);
  return *native;
}

// Names come from files, so bytes that are not UTF-8 are replaced.
nb::object write(std::string_view text);
nb::object write(float number);  // It gives the shortest decimal that rounds to `number`, so that 0.1 stays 0.1.
nb::object write(Size size);
nb::object write(const Region& region);
nb::object write(const Color& color);
nb::object write(const Attenuation& terms);
nb::object write(const Vec3& vector);
nb::object write(const Transform& transform);

template <class T>
  requires std::is_arithmetic_v<T>
nb::object write(T number) {
  return nb::cast(number);
}

template <Choice T>
nb::object write(T choice) {
  return write(nth_choice(choices(choice), static_cast<int>(choice)));
}

template <class T>
nb::object write(const std::optional<T>& value) {
  return value ? write(*value) : nb::none();
}

}  // namespace tessera::python
