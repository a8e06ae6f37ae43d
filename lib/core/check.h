// Argument validation and error messages.
#pragma once

#include <tessera/error.h>

#include <limits>
#include <locale>
#include <new>
#include <sstream>
#include <string>

namespace tessera {

// Concatenates the parts, formatted in the classic "C" locale.
template <class... Parts>
std::string text(const Parts&... parts) {
  std::ostringstream stream;
  stream.imbue(std::locale::classic());
  (stream << ... << parts);
  return stream.str();
}

template <class... Parts>
void require(bool condition, const Parts&... message) {
  if (!condition) throw ArgumentError(text(message...));
}

inline void require_between(double value, double low, double high, const char* name) {
  require(value >= low && value <= high, name, " must be from ", low, " to ", high, ", but is ", value);
}

inline void require_not_negative(double value, const char* name) {
  require(value >= 0 && value <= std::numeric_limits<float>::max(), name, " must be finite and at least 0, but is ",
          value);
}

inline void require_positive(double value, const char* name) {
  require(value > 0 && value <= std::numeric_limits<float>::max(), name, " must be finite and above 0, but is ", value);
}

// Returns the result of `work`, and translates `std::bad_alloc` into `OutOfMemory`.
auto translate_bad_alloc(const auto& work) try { return work(); } catch (const std::bad_alloc&) {
  throw OutOfMemory();
}

}  // namespace tessera
