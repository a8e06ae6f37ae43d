// Decodes TGA and BMP images with stb_image.
#include <tessera/error.h>

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <new>
#include <utility>
#include <vector>

#include "core/interrupt.h"
#include "io/codecs.h"

namespace tessera {
namespace {

// Owns the memory that stb_image allocates on this thread, so that its callbacks can throw without a leak.
class StbBlocks {
 public:
  StbBlocks() { current = this; }
  StbBlocks(const StbBlocks&) = delete;
  ~StbBlocks() { current = nullptr; }

  // The memory is zeroed, since stb_image leaves gaps in a damaged image.
  void* allocate(std::size_t bytes) {
    void* block = blocks_.emplace_back(std::calloc(std::max<std::size_t>(bytes, 1), 1), std::free).get();
    if (block == nullptr) throw std::bad_alloc();
    return block;
  }

  std::shared_ptr<void> take(const void* block) {
    const auto found = std::ranges::find(blocks_, block, &std::shared_ptr<void>::get);
    return found == blocks_.end() ? nullptr : std::exchange(*found, nullptr);
  }

  static inline thread_local StbBlocks* current = nullptr;

 private:
  std::vector<std::shared_ptr<void>> blocks_;
};

}  // namespace
}  // namespace tessera

// Compile a private copy of stb_image: its settings are global, and the application may use its own copy.
#define STB_IMAGE_STATIC
#define STB_IMAGE_IMPLEMENTATION
#define STBI_ONLY_TGA
#define STBI_ONLY_BMP
#define STBI_NO_STDIO
#define STBI_FAILURE_USERMSG
#define STBI_MALLOC(bytes) tessera::StbBlocks::current->allocate(bytes)
#define STBI_FREE(block) tessera::StbBlocks::current->take(block)
#define STBI_REALLOC(block, bytes) nullptr  // These two formats never reallocate.
#pragma GCC diagnostic ignored "-Wunused-function"
#include <stb/stb_image.h>

namespace tessera {
namespace {

Size stb_size(Bytes bytes) {
  if (bytes.size() > std::numeric_limits<int>::max()) throw Error("it is larger than 2 GiB");
  Size size;
  if (stbi_info_from_memory(bytes.data(), static_cast<int>(bytes.size()), &size.width, &size.height, nullptr) == 0) {
    throw Error("its header is damaged, or its size is too large");
  }
  // A top-down BMP has a negative height.
  size.height = std::max(size.height, -std::max(size.height, -std::numeric_limits<int>::max()));
  // Neither format compresses better than this.
  constexpr std::int64_t max_texels_per_byte = 128;
  if (std::int64_t{size.width} * size.height > max_texels_per_byte * std::ssize(bytes)) throw Error("it is cut short");
  return size;
}

bool stb_may_have_alpha(Bytes bytes) {
  int channels = 0;
  stbi_info_from_memory(bytes.data(), static_cast<int>(bytes.size()), nullptr, nullptr, &channels);
  return channels % 2 == 0;
}

// The callbacks' argument is the span of the unread bytes. Past their end, stb_image would invent texels.
constexpr stbi_io_callbacks stb_callbacks{
    .read =
        [](void* user, char* to, int count) {
          check_interrupt();
          Bytes& rest = *static_cast<Bytes*>(user);
          if (rest.empty()) throw Error("it is cut short");
          const std::size_t copied = as_text(rest).copy(to, count);
          rest = rest.subspan(copied);
          return static_cast<int>(copied);
        },
    .skip =
        [](void* user, int count) {
          Bytes& rest = *static_cast<Bytes*>(user);
          rest = rest.subspan(std::min<std::size_t>(count, rest.size()));
        },
    .eof = [](void* user) { return static_cast<int>(static_cast<Bytes*>(user)->empty()); }};

SourceImage::Texels decode_stb(Bytes bytes, const TexelVisitor& visit) {
  const Size expected = stb_size(bytes);
  StbBlocks blocks;
  Size size;
  const stbi_uc* decoded = stbi_load_from_callbacks(&stb_callbacks, &bytes, &size.width, &size.height, nullptr, 4);
  if (decoded == nullptr) throw Error(stbi_failure_reason() != nullptr ? stbi_failure_reason() : "it is damaged");
  if (size != expected) throw Error("its header is damaged");
  return shown_to(visit, std::static_pointer_cast<const Rgba8>(blocks.take(decoded)), size);
}

}  // namespace

const Decoder stb_decoder{stb_size, stb_may_have_alpha, decode_stb};

}  // namespace tessera
