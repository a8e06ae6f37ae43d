#include "scene/texture_stack.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <vector>

#include "core/platform/fork.h"
#include "core/threads.h"

namespace tessera {
namespace {

static_assert(std::endian::native == std::endian::little, "texels are read both as bytes and as words");

// The source image and channel of one byte of the packed texels.
struct ByteSource {
  const Rgba8* texels = nullptr;
  int shift = 0;
  std::uint32_t mask = 0;
};

template <int Words>
void interleave_row(const std::array<ByteSource, 8> byte_sources, std::size_t first, std::size_t count,
                    std::uint32_t* row) {
  for (std::size_t x = 0; x < count; ++x) {
    for (int word = 0; word < Words; ++word) {
      std::uint32_t bytes = 0;
      for (int byte = 0; byte < 4; ++byte) {
        const ByteSource& byte_source = byte_sources[4 * word + byte];
        std::uint32_t texel = 0;
        std::memcpy(&texel, &byte_source.texels[first + x], sizeof(texel));
        bytes |= (texel >> byte_source.shift & byte_source.mask) << 8 * byte;
      }
      row[x * Words + word] = bytes;
    }
  }
}

}  // namespace

std::shared_ptr<const TextureStack> TextureStack::shared(const Recipe& recipe) {
  const SourceImage& owner = *recipe.sources[0].image;
  std::unique_lock lock(owner.stacks_mutex, std::try_to_lock);
  // After a fork, the thread that holds the mutex may no longer exist.
  if (!lock && fork_depth() > 0) return std::make_shared<const TextureStack>(recipe);
  if (!lock) lock.lock();
  std::erase_if(owner.stacks, [](const auto& stack) { return stack.expired(); });
  for (const auto& known : owner.stacks) {
    if (auto stack = known.lock(); stack && stack->recipe_ == recipe) return stack;
  }
  auto stack = std::make_shared<const TextureStack>(recipe);
  owner.stacks.push_back(stack);
  return stack;
}

void TextureStack::prepare(DecodedImages& decoded) const {
  mipmap_.get([&] { return interleave(decoded); });
}

Mipmap TextureStack::interleave(DecodedImages& decoded) const {
  std::vector<const SourceImage*> images;
  for (const Source& source : recipe_.sources) {
    if (source.image && std::ranges::count(images, source.image.get()) == 0) images.push_back(source.image.get());
  }
  parallel_for(images.size(), [&](std::size_t i) { decoded.texels(*images[i]); });

  std::array<ByteSource, 8> byte_sources;
  std::ranges::transform(recipe_.sources, byte_sources.begin(), [&](const Source& source) {
    if (!source.image) return ByteSource{decoded.texels(*images[0])};
    return ByteSource{decoded.texels(*source.image), 8 * source.channel, 0xff};
  });

  const Size size = images[0]->size;
  const auto fill_row = recipe_.format.words == 1 ? interleave_row<1> : interleave_row<2>;
  return {size, recipe_.format, recipe_.sampler, [&](int y, std::uint32_t* words) {
            fill_row(byte_sources, static_cast<std::size_t>(y) * size.width, size.width, words);
          }};
}

}  // namespace tessera
