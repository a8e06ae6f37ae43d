// Image comparison: PSNR, the fraction of differing pixels, and a heat map.
#include <tessera/image_tools.h>

#include <Eigen/Core>
#include <cmath>

#include "core/check.h"
#include "core/plain.h"

namespace tessera {

Comparison compare(ImageView<const Rgba8> first, ImageView<const Rgba8> second, int tolerance) {
  const Size size = first.size();
  require(size == second.size() && !first.empty(), "a picture of ", size.width, "x", size.height,
          " cannot be compared with one of ", second.size().width, "x", second.size().height);
  require_between(tolerance, 0, 255, "the tolerance");

  const auto premultiplied = [](Rgba8 p) -> Eigen::Array4d { return Eigen::Array4d(p.r, p.g, p.b, 255) * p.a / 255; };
  Comparison result{.difference = Image<Rgba8>(size)};
  double squares = 0, differing = 0;
  bool opaque = true;
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      const Eigen::Array4d color = premultiplied(first(x, y)), error = (color - premultiplied(second(x, y))).abs();
      const bool differs = error.maxCoeff() > tolerance;
      const auto grey = static_cast<std::uint8_t>(color.head<3>().mean() / 3),
                 heat = static_cast<std::uint8_t>(std::sqrt(255 * error.maxCoeff()));
      result.difference(x, y) = differs ? Rgba8{255, heat, 0, 255} : Rgba8{grey, grey, grey, 255};
      squares += error.square().sum();
      differing += differs ? 1 : 0;
      opaque &= first(x, y).a == 255 && second(x, y).a == 255;
    }
  }
  result.psnr = -10 * std::log10(squares / (255.0 * 255 * area_of(size) * (opaque ? 3 : 4)));
  result.differing_share = differing / area_of(size);
  return result;
}

}  // namespace tessera
