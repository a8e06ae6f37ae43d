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

// Where one byte of each texel comes from.
struct Feed {
  const Rgba8* texels = nullptr;
  int shift = 0;
  std::uint32_t mask = 0;
};

template <int Words>
void interleave_row(const std::array<Feed, 8> feeds, std::size_t first, std::size_t count, std::uint32_t* row) {
  for (std::size_t x = 0; x < count; ++x) {
    for (int word = 0; word < Words; ++word) {
      std::uint32_t bytes = 0;
      for (int byte = 0; byte < 4; ++byte) {
        const Feed& feed = feeds[4 * word + byte];
        std::uint32_t texel = 0;
        std::memcpy(&texel, &feed.texels[first + x], sizeof(texel));
        bytes |= (texel >> feed.shift & feed.mask) << 8 * byte;
      }
      row[x * Words + word] = bytes;
    }
  }
}

}  // namespace

std::shared_ptr<const TextureStack> TextureStack::shared(const Recipe& recipe) {
  const SourceImage& owner = *recipe.sources[0].picture;
  std::unique_lock lock(owner.stacks_mutex, std::try_to_lock);
  if (!lock && fork_depth() > 0) return std::make_shared<const TextureStack>(recipe);  // its holder may be gone
  if (!lock) lock.lock();
  std::erase_if(owner.stacks, [](const auto& stack) { return stack.expired(); });
  for (const auto& known : owner.stacks) {
    if (auto stack = known.lock(); stack && stack->recipe_ == recipe) return stack;
  }
  auto stack = std::make_shared<const TextureStack>(recipe);
  owner.stacks.push_back(stack);
  return stack;
}

void TextureStack::prepare(DecodedImages& read) const {
  mipmap_.get([&] { return interleave(read); });
}

Mipmap TextureStack::interleave(DecodedImages& read) const {
  std::vector<const SourceImage*> pictures;
  for (const Source& source : recipe_.sources) {
    if (source.picture && std::ranges::count(pictures, source.picture.get()) == 0)
      pictures.push_back(source.picture.get());
  }
  parallel_for(pictures.size(), [&](std::size_t i) { read.texels(*pictures[i]); });

  std::array<Feed, 8> feeds;
  std::ranges::transform(recipe_.sources, feeds.begin(), [&](const Source& source) {
    if (!source.picture) return Feed{read.texels(*pictures[0])};
    return Feed{read.texels(*source.picture), 8 * source.channel, 0xff};
  });

  const Size size = pictures[0]->size;
  const auto fill_row = recipe_.format.words == 1 ? interleave_row<1> : interleave_row<2>;
  return {size, recipe_.format, recipe_.sampler, [&](int y, std::uint32_t* words) {
            fill_row(feeds, static_cast<std::size_t>(y) * size.width, size.width, words);
          }};
}

}  // namespace tessera
