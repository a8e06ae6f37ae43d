// Textures and their sampler state.
#pragma once

#include <tessera/image.h>

namespace tessera {

/// The wrap mode, for texture coordinates outside 0 to 1.
enum class Wrap { repeat, mirror, clamp };

/// The filter within one mip level.
enum class Filter { nearest, linear };

/// The filter between mip levels. With `none`, only the full-size level is read.
enum class MipFilter { none, nearest, linear };

/// A texture's wrap modes and filters. The default is trilinear filtering with repeat.
struct Sampler {
  Wrap wrap_u = Wrap::repeat;
  Wrap wrap_v = Wrap::repeat;
  Filter magnify = Filter::linear;
  Filter minify = Filter::linear;
  MipFilter mip = MipFilter::linear;

  friend bool operator==(const Sampler&, const Sampler&) = default;
};

/// A 2D texture. UV (0, 0) is its top left corner and (1, 1) its bottom right. The material slot that uses the texture
/// decides whether its bytes are sRGB or linear.
struct Texture {
  /// At most 32768 texels per side and 2^28 in total. The scene copies the texels.
  ImageView<const Rgba8> texels{};
  Sampler sampler{};
};

/// A texture that owns its texels.
struct TextureImage {
  /// The result points into this object.
  operator Texture() const { return {texels, sampler}; }

  Image<Rgba8> texels{};
  Sampler sampler{};
};

}  // namespace tessera
