// OpenCV's lens distortion model (Brown-Conrady). It acts on normalized image coordinates, on the plane at depth 1.
#pragma once

#include <array>
#include <cmath>
#include <limits>

namespace tessera {

struct Distortion;

template <class Number>
struct DistortionModel {
  Number k1, k2, p1, p2, k3;
  Number max_r2;  // The squared radius beyond which the model folds back and is invalid.
};

DistortionModel<double> distortion_model_of(const Distortion& distortion);

namespace scalar_distortion {

// Scalar versions of the SIMD functions that the formulas use.
inline double select(bool condition, double yes, double no) { return condition ? yes : no; }
inline bool any(bool condition) { return condition; }

#include "scene/distortion.inl.h"

}  // namespace scalar_distortion
}  // namespace tessera
