#pragma once

#include <memory>
#include <vector>

namespace tessera {

// One property of a node over time, as in glTF.
struct Track {
  enum Property { translation, rotation, scale, weights };
  enum Interpolation { step, linear, cubic };

  // Before the first key and after the last, it stands still. A rotation is x y z w, and not of unit length.
  [[nodiscard]] std::vector<double> at(double seconds) const;

  int node;
  Property property;
  Interpolation interpolation;
  std::shared_ptr<const std::vector<float>> times;   // at least one, and none less than the one before
  std::shared_ptr<const std::vector<float>> values;  // for each key; if cubic, its in-tangent, value and out-tangent
};

}  // namespace tessera
