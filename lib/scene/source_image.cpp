#include "scene/source_image.h"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "core/check.h"
#include "scene/mipmap.h"

namespace tessera {
namespace {

// These limits exist because the shader addresses a `TextureStack` by 32-bit offsets in words.
constexpr int max_side = Mipmap::max_side;
constexpr std::int64_t max_area = 1 << 28;

}  // namespace

SourceImage::SourceImage(Size extent, std::function<Texels()> reader) : size(extent), read(std::move(reader)) {
  require(size.width > 0 && size.height > 0, "a texture needs at least one texel");
  require(std::max(size.width, size.height) <= max_side && std::int64_t{size.width} * size.height <= max_area,
          "a texture of ", size.width, "x", size.height, " is too large: the limits are ", max_side, " on a side and ",
          max_area, " in all");
}

SourceImage::SourceImage(ImageView<const Rgba8> texels) : SourceImage(texels.size(), nullptr) {
  const auto copy = std::make_shared<Image<Rgba8>>(size);
  for (int y = 0; y < size.height; ++y) std::copy_n(texels.row(y), size.width, &(*copy)(0, y));
  read = [copy] { return Texels(copy, copy->pixels().data()); };
}

const Rgba8* DecodedImages::texels(const SourceImage& image) {
  std::unique_lock lock(mutex_);
  const Lazy<SourceImage::Texels>& texels = decoded_[&image];
  lock.unlock();
  return texels.get(image.read).get();
}

}  // namespace tessera
