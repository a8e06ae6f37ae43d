// Variance-based median cut: the cluster with the greatest squared error is split at its mean, across its widest axis.
#include "io/palette.h"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <span>

namespace tessera {
namespace {

struct PalettePixel {
  [[nodiscard]] Eigen::Array3d channels() const { return {1.0 * color.r, 1.0 * color.g, 1.0 * color.b}; }

  Rgb8 color;
  std::uint32_t index;  // Its place in the image.
};

struct ColorCluster {
  explicit ColorCluster(std::span<PalettePixel> members) : pixels(members) {
    for (const PalettePixel& pixel : pixels) mean += pixel.channels();
    mean /= static_cast<double>(pixels.size());
    for (const PalettePixel& pixel : pixels) errors += (pixel.channels() - mean).square();
  }

  // Keeps one half, and returns the other.
  ColorCluster split() {
    int axis = 0;
    errors.maxCoeff(&axis);
    const std::span<PalettePixel> upper =
        std::ranges::partition(pixels, [&](const PalettePixel& pixel) { return pixel.channels()[axis] <= mean[axis]; });
    *this = ColorCluster(pixels.first(pixels.size() - upper.size()));
    return ColorCluster(upper);
  }

  std::span<PalettePixel> pixels;
  Eigen::Array3d mean = Eigen::Array3d::Zero(), errors = Eigen::Array3d::Zero();
};

}  // namespace

PalettedImage quantize_colors(const Image<Rgb8>& image, std::size_t colors) {
  PalettedImage result{{image(0, 0)}, Image<std::uint8_t>(image.size())};
  std::vector<PalettePixel> pixels;
  for (std::uint32_t i = 0; i < image.pixels().size(); ++i) {
    if (image.pixels()[i] != image(0, 0)) pixels.push_back({image.pixels()[i], i});
  }
  if (pixels.empty()) return result;

  std::vector<ColorCluster> clusters{ColorCluster(pixels)};
  while (clusters.size() + 1 < colors) {
    ColorCluster& worst = *std::ranges::max_element(clusters, {}, [](const auto& own) { return own.errors.sum(); });
    if (worst.errors.sum() == 0) break;
    clusters.push_back(worst.split());
  }
  for (const ColorCluster& cluster : clusters) {
    for (const PalettePixel& pixel : cluster.pixels)
      result.indices.pixels()[pixel.index] = static_cast<std::uint8_t>(result.palette.size());
    const Eigen::Array<std::uint8_t, 3, 1> mean = cluster.mean.round().cast<std::uint8_t>();
    result.palette.push_back({mean.x(), mean.y(), mean.z()});
  }
  return result;
}

}  // namespace tessera
