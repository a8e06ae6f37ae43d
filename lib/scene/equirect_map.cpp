#include "scene/equirect_map.h"

#include <algorithm>
#include <cmath>

#include "core/angle.h"
#include "core/threads.h"

namespace tessera {

EquirectMap::EquirectMap(Size size, const std::function<Xyz(int x, int y)>& source) : size_(size) {
  pyramid_.resize({&size, 1});
  constexpr std::size_t rows_per_task = 16;
  const auto sanitize = [](float value) { return value > 0 ? std::min(value, 1e12f) : 0; };
  parallel_for(size.height + 2, rows_per_task, [&](std::size_t begin, std::size_t end) {
    for (int y = static_cast<int>(begin) - 1; y < static_cast<int>(end) - 1; ++y) {
      Xyzw* row = &pyramid_.texel(0, 0, y);
      for (int x = 0; x < size.width; ++x) {
        const Xyz color = source(x, std::clamp(y, 0, size.height - 1));
        row[x] = {sanitize(color[0]), sanitize(color[1]), sanitize(color[2]), 0};
      }
      row[-1] = row[size.width - 1];
      row[size.width] = row[0];
    }
  });
}

float EquirectMap::solid_angle(int y) const {
  const float step = pi_float / static_cast<float>(size_.height);
  return 4 * pi_float / static_cast<float>(size_.width) * std::sin((static_cast<float>(y) + 0.5f) * step) *
         std::sin(step / 2);
}

Xyz EquirectMap::direction(Size size, float x, float y) {
  const float phi = pi_float * (2 * x / static_cast<float>(size.width) - 1),
              theta = pi_float * y / static_cast<float>(size.height);
  return {std::sin(theta) * std::cos(phi), std::cos(theta), std::sin(theta) * std::sin(phi)};
}

}  // namespace tessera
