// OpenCV's model of lens distortion. It moves the points of the plane one unit ahead of the camera.
#pragma once

#include <array>
#include <cmath>
#include <limits>

namespace tessera {

struct Distortion;

template <class Number>
struct DistortionModel {
  Number k1, k2, p1, p2, k3;
  Number max_r2;  // the squared radius from which the model runs backwards, and means nothing
};

DistortionModel<double> distortion_model_of(const Distortion& distortion);

namespace scalar_distortion {

// What the formulas need of plain numbers. Lanes have their own.
inline double select(bool condition, double yes, double no) { return condition ? yes : no; }
inline bool any(bool condition) { return condition; }

#include "scene/distortion.inl.h"

}  // namespace scalar_distortion
}  // namespace tessera
