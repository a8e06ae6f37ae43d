// Images in memory. Row 0 is the top row, and pixel centres lie at +0.5.
#pragma once

#include <tessera/error.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>
#include <vector>

namespace tessera {

/// A width and a height, in pixels.
struct Size {
  int width = 0;
  int height = 0;

  friend bool operator==(const Size&, const Size&) = default;
};

/// A rectangle of pixels. `x` and `y` are the column and row of its top left pixel.
struct Region {
  int x = 0, y = 0;
  Size size{};

  friend bool operator==(const Region&, const Region&) = default;
};

/// Pixel types of the AOVs.
using Xy = std::array<float, 2>;
using Xyz = std::array<float, 3>;
using XyzDouble = std::array<double, 3>;

/// Four 8-bit channels. As a colour, it is sRGB with straight (not premultiplied) alpha.
struct Rgba8 {
  std::uint8_t r = 0, g = 0, b = 0, a = 0;

  friend bool operator==(const Rgba8&, const Rgba8&) = default;
};

/// Three 8-bit channels: an sRGB colour without alpha.
struct Rgb8 {
  std::uint8_t r = 0, g = 0, b = 0;

  friend bool operator==(const Rgb8&, const Rgb8&) = default;
};

/// Linear RGB with sRGB's primaries, and straight alpha from 0 to 1.
struct RgbaFloat {
  float r = 0, g = 0, b = 0, a = 0;

  friend bool operator==(const RgbaFloat&, const RgbaFloat&) = default;
};

/// A non-owning view of an image. The default view is empty.
template <class Pixel>
class ImageView {
 public:
  ImageView() = default;

  /// A view of tightly packed rows.
  ImageView(Pixel* top_row, Size size) : ImageView(top_row, size, size.width * std::ptrdiff_t{sizeof(Pixel)}) {}

  /// `stride` is the row pitch: the number of bytes from a row to the row below. It is negative for a bottom-up image.
  ImageView(Pixel* top_row, Size size, std::ptrdiff_t stride) : top_row_(top_row), size_(size), stride_(stride) {
    if (size.width < 0 || size.height < 0) throw ArgumentError("an image's size cannot be negative");
    if (!empty() && top_row == nullptr) throw ArgumentError("an image view has a size but no pixels");
    if ((stride < 0 ? -stride : stride) < size.width * std::ptrdiff_t{sizeof(Pixel)} ||
        stride % std::ptrdiff_t{alignof(Pixel)} != 0) {
      throw ArgumentError("an image's stride is in bytes: it must hold a whole row and keep pixels aligned");
    }
  }

  operator ImageView<const Pixel>() const
    requires(!std::is_const_v<Pixel>)
  {
    return {top_row_, size_, stride_};
  }

  [[nodiscard]] Size size() const { return size_; }
  [[nodiscard]] std::ptrdiff_t stride() const { return stride_; }
  [[nodiscard]] bool empty() const { return size_.width == 0 || size_.height == 0; }

  /// Returns the first pixel of row `y`, without a bounds check.
  [[nodiscard]] Pixel* row(int y) const {
    using Byte = std::conditional_t<std::is_const_v<Pixel>, const std::byte, std::byte>;
    return reinterpret_cast<Pixel*>(reinterpret_cast<Byte*>(top_row_) + y * stride_);
  }
  Pixel& operator()(int x, int y) const { return row(y)[x]; }

 private:
  Pixel* top_row_ = nullptr;
  Size size_;
  std::ptrdiff_t stride_ = 0;
};

/// An image that owns its pixels, in tightly packed rows. The default image is empty.
template <class Pixel>
class Image {
 public:
  Image() = default;
  explicit Image(Size size, Pixel fill = {}) : width_(size.width) {
    if (size.width < 0 || size.height < 0) throw ArgumentError("an image's size cannot be negative");
    pixels_.assign(static_cast<std::size_t>(size.width) * size.height, fill);
  }

  operator ImageView<Pixel>() { return {pixels_.data(), size()}; }
  operator ImageView<const Pixel>() const { return {pixels_.data(), size()}; }

  [[nodiscard]] Size size() const { return empty() ? Size{} : Size{width_, static_cast<int>(pixels_.size() / width_)}; }
  [[nodiscard]] bool empty() const { return pixels_.empty(); }
  [[nodiscard]] std::span<Pixel> pixels() { return pixels_; }
  [[nodiscard]] std::span<const Pixel> pixels() const { return pixels_; }

  /// Returns the pixel in column `x` of row `y`, without a bounds check.
  Pixel& operator()(int x, int y) { return pixels_[static_cast<std::size_t>(y) * width_ + x]; }
  const Pixel& operator()(int x, int y) const { return pixels_[static_cast<std::size_t>(y) * width_ + x]; }

  friend bool operator==(const Image&, const Image&) = default;

 private:
  int width_ = 0;
  std::vector<Pixel> pixels_;
};

}  // namespace tessera
