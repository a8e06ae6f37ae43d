#pragma once

#include <tessera/image.h>
#include <tessera/texture.h>

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "core/lazy.h"

namespace tessera {

class TextureStack;

// The source image of a texture. Rendering reads only the `TextureStack`s that are built from it. An image from a file
// therefore stays encoded, at about a tenth of the size, and is decoded when a stack needs it.
struct SourceImage {
  using Texels = std::shared_ptr<const Rgba8>;  // In row-major order.

  SourceImage(Size extent, std::function<Texels()> reader);
  explicit SourceImage(ImageView<const Rgba8> texels);

  Size size;
  std::function<Texels()> read;

  // The stacks whose first channel comes from this image. Materials share stacks through this list.
  mutable std::vector<std::weak_ptr<const TextureStack>> stacks;
  mutable std::mutex stacks_mutex;
};

// A thread-safe cache that decodes each image only once, for several stacks that are built together.
class DecodedImages {
 public:
  const Rgba8* texels(const SourceImage& image);

 private:
  std::map<const SourceImage*, Lazy<SourceImage::Texels>> decoded_;
  std::mutex mutex_;
};

struct TextureData {
  std::shared_ptr<const SourceImage> image;
  Sampler sampler;
};

}  // namespace tessera
