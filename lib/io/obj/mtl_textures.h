// The textures of MTL materials, including those whose images are derived from the files' images.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <tuple>

#include "io/loader.h"

namespace tessera::obj {

using ImagePointer = std::shared_ptr<const SourceImage>;

// Materials that use the same images share the result. A derived image is computed only when it is read. A `stand_in`
// is the texel of the result if an image turns out to be damaged; that of the first material is shared too.
class MtlTextures {
 public:
  explicit MtlTextures(Loader& loader) : loader_(loader) {}

  TextureId texture(const ImagePointer& image, Wrap wrap, std::optional<Rgba8> stand_in);

  // Converts a height map to a normal map, and passes a normal map through.
  ImagePointer normal_map(const ImagePointer& bumps);

  // Puts the opacity in alpha. `color` may be null.
  ImagePointer color_with_opacity(const ImagePointer& color, const ImagePointer& opacity, Rgba8 stand_in);

  // Packs two grey images as glTF does. One of them may be null.
  ImagePointer metallic_roughness(const ImagePointer& metallic, const ImagePointer& roughness, Rgba8 stand_in);

  // True if some texel is not opaque and some texel is not clear. It decodes the image, unless the header shows that
  // there is no alpha channel.
  bool has_meaningful_alpha(const ImagePointer& image);

 private:
  enum class Recipe { normal_map, color_with_opacity, metallic_roughness };

  ImagePointer derived(Recipe recipe, const ImagePointer& first, const ImagePointer& second, const auto& make);

  Loader& loader_;
  std::map<std::tuple<ImagePointer, Wrap, bool>, TextureId> textures_;
  std::map<std::tuple<Recipe, ImagePointer, ImagePointer>, ImagePointer> derived_;
  std::map<ImagePointer, bool> meaningful_alpha_;
};

}  // namespace tessera::obj
