#include "post/finishing.h"

#include <algorithm>
#include <array>
#include <bit>

#include "core/threads.h"
#include "post/linear_pixel.h"

namespace tessera {
namespace {

void for_each_row_of(Size size, const auto& visit) {
  constexpr std::size_t rows_per_task = 32;
  parallel_for(size.width > 0 ? size.height : 0, rows_per_task, [&](std::size_t begin, std::size_t end) {
    for (std::size_t y = begin; y < end; ++y) visit(static_cast<int>(y));
  });
}

// A square of one colour keeps exactly that colour. Much of a picture is background, so this also saves time.
template <class Pixel>
void average_square(ImageView<const Pixel> from, int left, int top, int side, Pixel& to) {
  using Words = std::array<std::uint32_t, sizeof(Pixel) / 4>;
  const Pixel first = from(left, top);
  bool is_flat = true;
  for (int y = top; y < top + side; ++y) {
    for (int x = left; x < left + side; ++x) is_flat &= std::bit_cast<Words>(from(x, y)) == std::bit_cast<Words>(first);
  }
  to = first;
  if (is_flat) return;
  LinearPixel sum = LinearPixel::Zero();
  for (int y = top; y < top + side; ++y) {
    for (int x = left; x < left + side; ++x) sum += to_linear(from(x, y));
  }
  assign(sum / static_cast<float>(side * side), to);
}

template <class Pixel>
void average_squares(ImageView<const Pixel> from, ImageView<Pixel> to) {
  for_each_row_of(to.size(), [&](int y) {
    const int side = from.size().width / to.size().width;
    for (int x = 0; x < to.size().width; ++x) average_square(from, x * side, y * side, side, to(x, y));
  });
}

// The pixel's looks over white and over black differ by 1 - alpha, in whichever space they are composited. The new
// alpha follows from their sRGB values, and the new colour then makes the look over white exact.
Rgba8 for_srgb_compositing(Rgba8 pixel) {
  const auto encode = [](float value) { return linear_to_srgb(std::min(value, 1.0f)); };
  const LinearPixel light = to_linear(pixel);
  const Eigen::Array3f over_black = light.head<3>().unaryExpr(encode),
                       over_white = (light.head<3>() + (1 - light.w())).unaryExpr(encode);
  const std::uint8_t byte = unorm8(std::clamp(1 - (over_white - over_black).minCoeff(), 0.0f, 1.0f));
  if (byte == 0) return {};
  const Eigen::Array3f color = (1 - (1 - over_white) * 255 / static_cast<float>(byte)).max(0).min(1);
  return {unorm8(color.x()), unorm8(color.y()), unorm8(color.z()), byte};
}

}  // namespace

void average_samples(ImageView<const Rgba8> from, ImageView<Rgba8> to) { average_squares(from, to); }
void average_samples(ImageView<const RgbaFloat> from, ImageView<RgbaFloat> to) { average_squares(from, to); }

void convert_to_srgb_compositing(ImageView<Rgba8> image) {
  for_each_row_of(image.size(), [&](int y) {
    for (Rgba8& pixel : std::span(image.row(y), image.size().width)) {
      if (pixel.a != 0 && pixel.a != 255) pixel = for_srgb_compositing(pixel);
    }
  });
}

void drop_alpha(ImageView<const Rgba8> from, ImageView<Rgb8> to) {
  for_each_row_of(to.size(), [&](int y) {
    std::transform(from.row(y), from.row(y) + to.size().width, to.row(y), [](Rgba8 p) { return Rgb8{p.r, p.g, p.b}; });
  });
}

}  // namespace tessera
