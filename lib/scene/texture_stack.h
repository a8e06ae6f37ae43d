#pragma once

#include <tessera/texture.h>

#include <array>
#include <memory>

#include "core/lazy.h"
#include "scene/mipmap.h"
#include "scene/source_image.h"

namespace tessera {

// Up to eight channels from pictures of one size, interleaved so that one address serves them all.
class TextureStack {
 public:
  struct Source {
    std::shared_ptr<const SourceImage> picture;  // null for a byte that is not used; never for the first
    int channel = 0;

    friend bool operator==(const Source&, const Source&) = default;
  };

  struct Recipe {
    std::array<Source, 8> sources;  // for each byte of a texel
    TexelFormat format;
    Sampler sampler;

    friend bool operator==(const Recipe&, const Recipe&) = default;
  };

  explicit TextureStack(Recipe recipe) : recipe_(std::move(recipe)) {}

  // The stack that some material already has for this recipe, or else a new one.
  static std::shared_ptr<const TextureStack> shared(const Recipe& recipe);

  // Builds the mipmap, unless it is built.
  void prepare(DecodedImages& decoded) const;
  [[nodiscard]] const Mipmap& mipmap() const { return *mipmap_; }
  [[nodiscard]] const Sampler& sampler() const { return recipe_.sampler; }

 private:
  [[nodiscard]] Mipmap interleave(DecodedImages& decoded) const;

  Recipe recipe_;
  Lazy<Mipmap> mipmap_;
};

}  // namespace tessera
