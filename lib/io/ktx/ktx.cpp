// Decodes the mip levels of KTX2 images to RGBA.
#include <algorithm>

#include "core/threads.h"
#include "io/codecs.h"
#include "io/ktx/container.h"
#include "io/ktx/etc1s.h"
#include "io/ktx/uastc.h"

namespace tessera {
namespace ktx {
namespace {

// Writes the decoded rows of a level, in the orientation and with the channels that the file asks for.
class LevelWriter {
 public:
  LevelWriter(const Container& file, Size size) : file_(file), size_(size), texels_(allocate_texels(size)) {
    for (int i = 0; i < 4; ++i) sources_[i] = std::string_view("rgba01").find(file.swizzle[i]);
  }

  // `decode` returns a block, given its index in raster order.
  void write_blocks(const auto& decode) {
    const std::size_t columns = blocks_in(size_.width);
    parallel_for(blocks_in(size_.height), [&](std::size_t strip) {
      const int top = 4 * static_cast<int>(strip), height = std::min(4, size_.height - top);
      for (int x = 0; x < size_.width; x += 4) {
        const Block block = decode(strip * columns + x / 4);
        for (int y = 0; y < height; ++y) {
          if (x + 4 <= size_.width)
            std::copy_n(&block[4 * y], 4, row(top + y) + x);
          else
            std::copy_n(&block[4 * y], size_.width - x, row(top + y) + x);
        }
      }
      for (int y = 0; y < height; ++y) finish_row(top + y);
    });
  }

  void write_plain(Bytes bytes) {
    const std::size_t channels = file_.channels;
    parallel_for(size_.height, [&](std::size_t index) {
      const int y = static_cast<int>(index);
      const std::uint8_t* from = &bytes[index * size_.width * channels];
      for (Rgba8& texel : std::span(row(y), size_.width)) {
        const auto channel = [&](std::size_t i) { return from[std::min(i, channels - 1)]; };
        texel = {channel(0), channel(1), channel(2), channel(3)};
        from += channels;
      }
      finish_row(y);
    });
  }

  [[nodiscard]] SourceImage::Texels texels() const { return texels_; }

 private:
  [[nodiscard]] Rgba8* row(int y) const {
    return texels_.get() + static_cast<std::size_t>(file_.bottom_up ? size_.height - 1 - y : y) * size_.width;
  }

  void finish_row(int y) const {
    const std::span texels(row(y), size_.width);
    if (file_.right_to_left) std::ranges::reverse(texels);
    if (file_.swizzle == "rgba") return;
    if (file_.swizzle == "rgb1") {
      for (Rgba8& texel : texels) texel.a = 255;
      return;
    }
    for (Rgba8& texel : texels) {
      const std::array<std::uint8_t, 6> values{texel.r, texel.g, texel.b, texel.a, 0, 255};
      texel = {values[sources_[0]], values[sources_[1]], values[sources_[2]], values[sources_[3]]};
    }
  }

  const Container& file_;
  Size size_;
  std::shared_ptr<Rgba8> texels_;
  std::array<std::size_t, 4> sources_{};
};

SourceImage::Texels decode_level(const Container& file, int level) {
  const Size size = halved(file.size, level);
  LevelWriter writer(file, size);
  Buffer<std::uint8_t> storage;
  if (file.encoding == Encoding::etc1s) {
    const Etc1sImage image(file, level, size);
    writer.write_blocks([&](std::size_t i) { return image.block(i); });
  } else if (file.encoding == Encoding::uastc) {
    const Bytes blocks =
        file.inflated(level, uastc_block_size * blocks_in(size.width) * blocks_in(size.height), storage);
    writer.write_blocks(
        [&](std::size_t i) { return decode_uastc(blocks.subspan(uastc_block_size * i).first<uastc_block_size>()); });
  } else {
    writer.write_plain(file.inflated(level, std::size_t{1} * file.channels * size.width * size.height, storage));
  }
  return writer.texels();
}

Size size_of(Bytes bytes) { return Container(bytes).size; }

bool may_have_alpha(Bytes bytes) { return Container(bytes).swizzle[3] != '1'; }

SourceImage::Texels decode(Bytes bytes, const TexelVisitor& visit) {
  const Container file(bytes);
  return shown_to(visit, decode_level(file, 0), file.size);
}

// The file's mip levels hold neither a mask's coverage nor colours weighted by opacity, so those start from level 0.
SourceImage::Texels decode_reduced(Bytes bytes, const Reduction& reduction) {
  const Container file(bytes);
  const bool needs_alpha = file.swizzle[3] != '1' && (reduction.has_opacity || reduction.alpha_cutoff);
  const int level = needs_alpha ? 0 : std::min(reduction.halvings, static_cast<int>(file.levels.size()) - 1);
  Reduction rest = reduction;
  rest.halvings -= level;
  return reduce_texels({decode_level(file, level).get(), halved(file.size, level)}, rest);
}

}  // namespace
}  // namespace ktx

const Decoder ktx2_decoder{ktx::size_of, ktx::may_have_alpha, ktx::decode, ktx::decode_reduced};

}  // namespace tessera
