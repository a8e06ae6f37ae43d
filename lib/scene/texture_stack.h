#pragma once

#include <tessera/texture.h>

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "core/lazy.h"
#include "scene/mipmap.h"
#include "scene/source_image.h"

namespace tessera {

class DecodedImages;

// A channel-packed texture: up to eight channels from images of one size, interleaved so that one address serves all.
class TextureStack {
 public:
  struct Source {
    std::shared_ptr<const SourceImage> image;  // Null for an unused byte. The first byte is always used.
    int channel = 0;
    std::uint8_t stand_in = 0;  // The value of the byte if the image is damaged.

    friend bool operator==(const Source&, const Source&) = default;
  };

  struct Recipe {
    std::array<Source, 8> sources;  // One source for each byte of a texel.
    TexelFormat format;
    Sampler sampler;

    friend bool operator==(const Recipe&, const Recipe&) = default;
  };

  explicit TextureStack(Recipe recipe);
  TextureStack(const TextureStack&) = delete;
  ~TextureStack();

  // Returns the existing stack for this recipe if a material has one, and otherwise a new stack. It returns null in
  // place of a new stack that mixes several images which other stacks hold already, since n images have n^2 pairs.
  static std::shared_ptr<const TextureStack> shared(const Recipe& recipe);

  // Builds the mipmaps that these stacks still lack, in parallel.
  static void prepare(std::span<const TextureStack* const> stacks);

  [[nodiscard]] const Mipmap& mipmap() const { return *mipmap_; }
  [[nodiscard]] const Sampler& sampler() const { return recipe_.sampler; }
  // Returns each source image once.
  [[nodiscard]] const std::vector<const SourceImage*>& images() const { return images_; }
  // Returns the size that the mipmap has once it is built.
  [[nodiscard]] std::size_t bytes() const;

 private:
  [[nodiscard]] Mipmap interleave(DecodedImages& decoded) const;

  Recipe recipe_;
  std::vector<const SourceImage*> images_;
  Lazy<Mipmap> mipmap_;
};

}  // namespace tessera
