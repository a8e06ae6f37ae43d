#pragma once

#include <tessera/image.h>

#include <functional>
#include <vector>

#include "core/pyramid.h"

namespace tessera {

// An equirectangular picture of radiance. Its border holds what wrapping finds.
class EquirectMap {
 public:
  EquirectMap() = default;
  // `source` is called from several threads.
  EquirectMap(Size size, const std::function<Xyz(int x, int y)>& source);

  [[nodiscard]] Size size() const { return size_; }
  // From (-1, -1) to the size.
  [[nodiscard]] const Xyzw& texel(int x, int y) const { return pyramid_.texel(0, x, y); }
  [[nodiscard]] const Pyramid& picture() const { return pyramid_; }
  [[nodiscard]] float solid_angle(int y) const;  // of a texel

  // Through a point, given in texels from the top left corner.
  [[nodiscard]] static Xyz direction(Size size, float x, float y);

 private:
  Size size_;
  Pyramid pyramid_;
};

// How likely each cell of a panorama is to be chosen: first a row, and then a column in it.
struct EquirectDistribution {
  EquirectDistribution() = default;
  explicit EquirectDistribution(const EquirectMap& equirect);

  Size cells;  // powers of two
  // Running sums from 0 to 1, each list one longer than what it sums: of the rows, and of the cells of each row.
  std::vector<float> rows, columns;
};

inline float brightness(const auto& color) { return (color[0] + color[1] + color[2]) / 3; }

}  // namespace tessera
