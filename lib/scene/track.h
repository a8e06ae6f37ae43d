#pragma once

#include <memory>
#include <vector>

namespace tessera {

// A keyframe track that animates one property of a node, like a glTF animation channel with its sampler.
struct Track {
  enum Property { translation, rotation, scale, weights };
  enum Interpolation { step, linear, cubic };

  // Returns the value at a time, which is clamped to the range of the keys. A rotation is a quaternion (x, y, z, w)
  // that need not be normalized.
  [[nodiscard]] std::vector<double> at(double seconds) const;

  int node;
  Property property;
  Interpolation interpolation;
  // The key times. There is at least one, and they never decrease.
  std::shared_ptr<const std::vector<float>> times;
  // The value of each key. A cubic key has an in-tangent, a value and an out-tangent.
  std::shared_ptr<const std::vector<float>> values;
};

}  // namespace tessera
