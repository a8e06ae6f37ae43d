#pragma once

#include <tessera/texture.h>

#include <array>
#include <memory>

#include "core/lazy.h"
#include "scene/mipmap.h"
#include "scene/source_image.h"

namespace tessera {

// A channel-packed texture: up to eight channels from images of one size, interleaved so that one address serves all.
class TextureStack {
 public:
  struct Source {
    std::shared_ptr<const SourceImage> image;  // Null for an unused byte. The first byte is always used.
    int channel = 0;

    friend bool operator==(const Source&, const Source&) = default;
  };

  struct Recipe {
    std::array<Source, 8> sources;  // One source for each byte of a texel.
    TexelFormat format;
    Sampler sampler;

    friend bool operator==(const Recipe&, const Recipe&) = default;
  };

  explicit TextureStack(Recipe recipe) : recipe_(std::move(recipe)) {}

  // Returns the existing stack for this recipe if a material has one, and otherwise a new stack.
  static std::shared_ptr<const TextureStack> shared(const Recipe& recipe);

  // Builds the mipmap on the first call.
  void prepare(DecodedImages& decoded) const;
  [[nodiscard]] const Mipmap& mipmap() const { return *mipmap_; }
  [[nodiscard]] const Sampler& sampler() const { return recipe_.sampler; }

 private:
  [[nodiscard]] Mipmap interleave(DecodedImages& decoded) const;

  Recipe recipe_;
  Lazy<Mipmap> mipmap_;
};

}  // namespace tessera
