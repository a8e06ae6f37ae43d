// Pi as a float, and conversions between degrees and radians.
#pragma once

#include <numbers>

namespace tessera {

constexpr float pi_float = std::numbers::pi_v<float>;

constexpr double radians(double angle) { return angle * (std::numbers::pi / 180); }
constexpr double degrees(double angle) { return angle * (180 / std::numbers::pi); }

}  // namespace tessera
