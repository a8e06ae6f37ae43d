#pragma once

#include <tessera/image.h>

namespace tessera {

/// What a texture coordinate outside 0 to 1 reads.
enum class Wrap { repeat, mirror, clamp };

/// How the texels of one mip level are combined.
enum class Filter { nearest, linear };

/// How mip levels are combined. With `none`, the full-size level is always read.
enum class MipFilter { none, nearest, linear };

/// How a texture is read. The default is trilinear and repeats.
struct Sampler {
  Wrap wrap_u = Wrap::repeat;
  Wrap wrap_v = Wrap::repeat;
  Filter magnify = Filter::linear;
  Filter minify = Filter::linear;
  MipFilter mip = MipFilter::linear;

  friend bool operator==(const Sampler&, const Sampler&) = default;
};

/// A picture for materials to use. Coordinate (0, 0) is its top left corner and (1, 1) its bottom right.
/// The map that uses it decides whether its bytes are sRGB or linear.
struct Texture {
  /// At most 32768 on a side and 2^28 in all. The scene copies them.
  ImageView<const Rgba8> texels{};
  Sampler sampler{};
};

}  // namespace tessera
