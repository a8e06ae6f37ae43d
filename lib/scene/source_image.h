#pragma once

#include <tessera/image.h>
#include <tessera/texture.h>

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "core/lazy.h"

namespace tessera {

class TextureStack;
struct Reduction;

// The source image of a texture. Rendering reads only the `TextureStack`s that are built from it. An image from a file
// therefore stays encoded, at about a tenth of the size, and is decoded when a stack needs it.
struct SourceImage {
  using Texels = std::shared_ptr<const Rgba8>;  // In row-major order.
  using Inputs = std::vector<std::shared_ptr<const SourceImage>>;
  using Make = std::function<Texels(std::span<const Texels> inputs)>;
  using TexelTest = std::function<bool(Rgba8)>;

  explicit SourceImage(ImageView<const Rgba8> texels);
  // `decode` throws `FileError` if the image is damaged.
  SourceImage(Size extent, std::function<Texels()> decode);
  // An image that is derived from others. `derive` gets null for an input that is null or damaged. If all inputs are,
  // `derive` is not called, and this image counts as damaged too.
  SourceImage(Size extent, Inputs from, Make derive);

  // Decodes the image and its inputs afresh. Throws `FileError` if one is damaged.
  [[nodiscard]] Texels read() const;

  [[nodiscard]] std::size_t area() const { return static_cast<std::size_t>(size.width) * size.height; }
  // Damage is known only after `DecodedImages` has tried the image.
  [[nodiscard]] bool is_damaged() const { return damage.ready(); }

  Size size;
  Inputs inputs;
  Make make;
  std::shared_ptr<const std::vector<std::uint8_t>> encoded;  // The bytes of its file, if it has one.
  bool is_opaque = false;   // True if the header of an encoded image shows that it has no alpha.
  bool is_reduced = false;  // True if each texel is the mean of several of another image.
  // Only an encoded image has these two functions. `any_texel` decodes no further than the first texel that passes the
  // test, and counts a damaged image as white. `read_reduced` needs little more memory than its result.
  std::function<bool(const TexelTest&)> any_texel;
  std::function<Texels(const Reduction&)> read_reduced;

  Lazy<std::string> damage;  // The warning about a damaged image. It is empty for a derived image.
  mutable std::atomic<bool> was_decoded = false, was_reported = false;

  // The stacks whose first channel comes from this image, by the hash of their recipe. Materials share them.
  struct Stacks {
    std::unordered_multimap<std::size_t, std::weak_ptr<const TextureStack>> known;
    std::size_t size_after_purge = 0;
    std::mutex mutex;
  };
  mutable Stacks stacks;
  mutable std::atomic<int> stack_count = 0;  // The number of live stacks that have any channel of this image.
};

struct TextureData {
  std::shared_ptr<const SourceImage> image;
  Sampler sampler;
  // The texel that stands in for a damaged image. The default gives the same result as a material without the map.
  std::optional<Rgba8> stand_in{};
};

}  // namespace tessera
