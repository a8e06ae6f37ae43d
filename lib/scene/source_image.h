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

// The texels behind a texture. Frames never read them: they read the stacks that are built from them. So a picture
// from a file stays in its encoded form, a tenth of the size, and is decoded when a stack needs it.
struct SourceImage {
  using Texels = std::shared_ptr<const Rgba8>;  // row after row

  SourceImage(Size extent, std::function<Texels()> reader);
  explicit SourceImage(ImageView<const Rgba8> texels);

  Size size;
  std::function<Texels()> read;

  // The stacks whose first channel comes from this picture, for materials to share.
  mutable std::vector<std::weak_ptr<const TextureStack>> stacks;
  mutable std::mutex stacks_mutex;
};

// Reads each picture only once, for several stacks that are built together. Any thread may use it.
class DecodedImages {
 public:
  const Rgba8* texels(const SourceImage& picture);

 private:
  std::map<const SourceImage*, Lazy<SourceImage::Texels>> decoded_;
  std::mutex mutex_;
};

struct TextureData {
  std::shared_ptr<const SourceImage> picture;
  Sampler sampler;
};

}  // namespace tessera
