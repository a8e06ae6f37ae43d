#include "scene/cut_detector.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace tessera {
namespace {

// Each threshold trades history that is dropped needlessly against history that is used in vain.
constexpr double cut_cosine = 0.85;       // The camera has turned by more than the angle with this cosine.
constexpr double cut_count_ratio = 1.5;   // The count of instances, triangles or vertices has changed by this factor.
constexpr double cut_displacement = 0.2;  // Most depth samples have moved by this fraction of the frame.

bool counts_jump(const Counts& previous, const Counts& current) {
  return std::ranges::any_of(std::array{&Counts::instances, &Counts::triangles, &Counts::vertices}, [&](auto count) {
    const auto [fewer, more] = std::minmax(previous.*count, current.*count);
    return static_cast<double>(more) > cut_count_ratio * static_cast<double>(fewer);
  });
}

}  // namespace

CutDetector::CutDetector(const Camera& previous, const Camera& current, Size size)
    : previous_(previous),
      current_(current),
      size_(size),
      jumped_(previous.pose().linear().col(2).dot(current.pose().linear().col(2)) < cut_cosine) {}

void CutDetector::add_exchanged_instances(std::size_t exchanged, const Counts& previous, const Counts& current) {
  jumped_ |= exchanged > 0 && (2 * exchanged > current.instances || counts_jump(previous, current));
}

double CutDetector::add_depth_sample(const ImagePoint& sample, const Transform& motion) {
  const ImagePoint reprojected = current_.project(motion * previous_.unproject(sample, size_), size_);
  const double displacement = screen_displacement(sample, reprojected, size_);
  ++samples_;
  far_moved_samples_ += displacement > cut_displacement ? 1 : 0;
  return displacement;
}

double screen_displacement(const ImagePoint& from, const ImagePoint& to, Size size) {
  const double fraction = std::hypot(to.x - from.x, to.y - from.y) / std::max(size.width, size.height);
  return fraction < 1 ? fraction : 1;
}

}  // namespace tessera
