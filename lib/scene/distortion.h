// The lenses that bend straight lines. Each maps a direction to the plane of normalized image coordinates in two steps:
// an ideal mapping, and then a polynomial distortion. Directions have OpenCV's axes: x right, y down and z forward.
#pragma once

#include <array>
#include <cmath>
#include <limits>

namespace tessera {

struct Distortion;
enum class Projection;

enum class LensMapping {
  perspective,      // The point on the plane at depth 1.
  equidistant,      // The radius is the angle from the view axis. OpenCV's fisheye model distorts this mapping.
  equirectangular,  // Longitude and latitude.
};

template <class Number>
struct LensModel {
  LensMapping mapping;
  // The radial factor is a ratio of polynomials in the squared radius. These coefficients follow their constant 1.
  std::array<Number, 4> numerator;
  std::array<Number, 3> denominator;
  Number p1, p2;
  Number max_r2;  // The squared radius, before distortion, at which the valid area ends.
};

LensModel<double> lens_model_of(Projection projection, const Distortion& distortion);

// True if depth is the distance from the eye (range), because the camera can see sideways and backwards.
bool measures_range(Projection projection);

// True if straight lines stay straight, so that a matrix describes the projection.
bool is_rectilinear(Projection projection, const Distortion& distortion);

namespace scalar_distortion {

// Scalar versions of the SIMD functions that the formulas use.
using std::atan2, std::cos, std::sin, std::sqrt;
inline double select(bool condition, double yes, double no) { return condition ? yes : no; }
inline bool any(bool condition) { return condition; }

#include "scene/distortion.inl.h"

}  // namespace scalar_distortion
}  // namespace tessera
