#pragma once

#include <tessera/image.h>

#include <functional>

#include "core/pyramid.h"

namespace tessera {

// An equirectangular map of radiance. Its border of one texel wraps horizontally and clamps vertically.
class EquirectMap {
 public:
  EquirectMap() = default;
  // `source` is called from several threads.
  EquirectMap(Size size, const std::function<Xyz(int x, int y)>& source);

  [[nodiscard]] Size size() const { return size_; }
  // Coordinates include the border: they run from (-1, -1) to (width, height).
  [[nodiscard]] const Xyzw& texel(int x, int y) const { return pyramid_.texel(0, x, y); }
  [[nodiscard]] const Pyramid& pyramid() const { return pyramid_; }
  [[nodiscard]] float solid_angle(int y) const;  // Returns the solid angle of one texel in row `y`.

  // Returns the unit direction at a point of the map, which is given in texels from the top left corner.
  [[nodiscard]] static Xyz direction(Size size, float x, float y);

 private:
  Size size_;
  Pyramid pyramid_;
};

inline float brightness(const auto& color) { return (color[0] + color[1] + color[2]) / 3; }

}  // namespace tessera
