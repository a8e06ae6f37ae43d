#include "scene/texture_stack.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#include "core/platform/fork.h"
#include "core/threads.h"
#include "scene/decoded_images.h"

namespace tessera {
namespace {

static_assert(std::endian::native == std::endian::little, "texels are read both as bytes and as words");

// The source image and channel of one byte of the packed texels.
struct ByteSource {
  const Rgba8* texels = nullptr;
  int shift = 0;
  std::uint32_t mask = 0, constant = 0;
};

template <int Words>
void interleave_row(const std::array<ByteSource, 8> byte_sources, std::size_t first, std::size_t count,
                    std::uint32_t* row) {
  std::array<std::uint32_t, Words> constants{};
  for (int byte = 0; byte < 4 * Words; ++byte) constants[byte / 4] |= byte_sources[byte].constant << 8 * (byte % 4);
  for (std::size_t x = 0; x < count; ++x) {
    for (int word = 0; word < Words; ++word) {
      std::uint32_t bytes = constants[word];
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

std::vector<const SourceImage*> images_of(const TextureStack::Recipe& recipe) {
  std::vector<const SourceImage*> images;
  for (const TextureStack::Source& source : recipe.sources) {
    if (source.image && std::ranges::count(images, source.image.get()) == 0) images.push_back(source.image.get());
  }
  return images;
}

std::size_t hash_of(const TextureStack::Recipe& recipe) {
  std::size_t hash = 0;
  const auto mix = [&](auto... values) { ((hash = hash * 1'000'003 + static_cast<std::size_t>(values)), ...); };
  for (const auto& [image, channel, stand_in] : recipe.sources)
    mix(std::hash<const SourceImage*>()(image.get()), channel, stand_in);
  const Sampler& sampler = recipe.sampler;
  mix(sampler.wrap_u, sampler.wrap_v, sampler.magnify, sampler.minify, sampler.mip);
  return hash;
}

}  // namespace

TextureStack::TextureStack(Recipe recipe) : recipe_(std::move(recipe)), images_(images_of(recipe_)) {
  for (const SourceImage* image : images_) ++image->stack_count;
}

TextureStack::~TextureStack() {
  for (const SourceImage* image : images_) --image->stack_count;
}

std::shared_ptr<const TextureStack> TextureStack::shared(const Recipe& recipe) {
  SourceImage::Stacks& stacks = recipe.sources[0].image->stacks;
  std::unique_lock lock(stacks.mutex, std::try_to_lock);
  // After a fork, the thread that holds the mutex may no longer exist.
  if (!lock && fork_depth() > 0) return std::make_shared<const TextureStack>(recipe);
  if (!lock) lock.lock();
  const std::size_t hash = hash_of(recipe);
  for (auto [known, end] = stacks.known.equal_range(hash); known != end; ++known) {
    if (auto stack = known->second.lock(); stack && stack->recipe_ == recipe) return stack;
  }
  const std::vector<const SourceImage*> images = images_of(recipe);
  if (images.size() > 1 && std::ranges::all_of(images, [](const SourceImage* image) { return image->stack_count > 0; }))
    return nullptr;

  // A purge only after the table has doubled takes constant amortized time.
  if (stacks.known.size() > 2 * stacks.size_after_purge) {
    std::erase_if(stacks.known, [](const auto& known) { return known.second.expired(); });
    stacks.size_after_purge = stacks.known.size();
  }
  auto stack = std::make_shared<const TextureStack>(recipe);
  stacks.known.emplace(hash, stack);
  return stack;
}

void TextureStack::prepare(std::span<const TextureStack* const> stacks) {
  std::vector<DecodedImages::Job> jobs;
  for (const TextureStack* stack : stacks) {
    if (stack->mipmap_.ready()) continue;
    jobs.push_back({stack->images_, [stack](DecodedImages& decoded) {
                      stack->mipmap_.get([&] { return stack->interleave(decoded); });
                    }});
  }
  DecodedImages::run(jobs);
}

std::size_t TextureStack::bytes() const { return Mipmap::bytes_for(images_[0]->size, recipe_.format, recipe_.sampler); }

Mipmap TextureStack::interleave(DecodedImages& decoded) const {
  parallel_for(images_.size(), [&](std::size_t i) { decoded.texels(*images_[i]); });

  // A constant byte masks out what it reads, so any texels will do. If all images are damaged, one texel is enough.
  const auto intact =
      std::ranges::find_if(images_, [&](const SourceImage* image) { return decoded.texels(*image) != nullptr; });
  const Rgba8 only_texel{};
  const Rgba8* any_texels = intact != images_.end() ? decoded.texels(**intact).get() : &only_texel;
  const Size size = intact != images_.end() ? images_[0]->size : Size{1, 1};

  std::array<ByteSource, 8> byte_sources;
  std::ranges::transform(recipe_.sources, byte_sources.begin(), [&](const Source& source) {
    const Rgba8* texels = source.image ? decoded.texels(*source.image).get() : nullptr;
    if (texels == nullptr) return ByteSource{.texels = any_texels, .constant = source.stand_in};
    return ByteSource{texels, 8 * source.channel, 0xff};
  });

  const auto fill_row = recipe_.format.words == 1 ? interleave_row<1> : interleave_row<2>;
  return {size, recipe_.format, recipe_.sampler, [&](int y, std::uint32_t* words) {
            fill_row(byte_sources, static_cast<std::size_t>(y) * size.width, size.width, words);
          }};
}

}  // namespace tessera
