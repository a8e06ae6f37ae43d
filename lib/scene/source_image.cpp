#include "scene/source_image.h"

#include <algorithm>
#include <utility>

#include "core/check.h"
#include "scene/mipmap.h"

namespace tessera {
namespace {

// These limits exist because the shader addresses a `TextureStack` by 32-bit offsets in words.
constexpr int max_side = Mipmap::max_side;
constexpr std::size_t max_area = 1 << 28;

}  // namespace

SourceImage::SourceImage(Size extent, Inputs from, Make derive)
    : size(extent), inputs(std::move(from)), make(std::move(derive)) {
  require(size.width > 0 && size.height > 0, "a texture needs at least one texel");
  require(std::max(size.width, size.height) <= max_side && area() <= max_area, "a texture of ", size.width, "x",
          size.height, " is too large: the limits are ", max_side, " on a side and ", max_area, " in all");
}

SourceImage::SourceImage(Size extent, std::function<Texels()> decode)
    : SourceImage(extent, {}, [decode = std::move(decode)](std::span<const Texels>) { return decode(); }) {}

SourceImage::SourceImage(ImageView<const Rgba8> texels) : SourceImage(texels.size(), {}, nullptr) {
  const auto copy = std::make_shared<Image<Rgba8>>(size);
  for (int y = 0; y < size.height; ++y) std::copy_n(texels.row(y), size.width, &(*copy)(0, y));
  make = [copy](std::span<const Texels>) { return Texels(copy, copy->pixels().data()); };
}

SourceImage::Texels SourceImage::read() const {
  std::vector<Texels> texels(inputs.size());
  std::ranges::transform(inputs, texels.begin(), [](const auto& input) { return input ? input->read() : nullptr; });
  return make(texels);
}

}  // namespace tessera
