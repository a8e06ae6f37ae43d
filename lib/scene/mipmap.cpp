#include "scene/mipmap.h"

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <vector>

#include "core/prefetch.h"
#include "core/threads.h"
#include "scene/downsample.h"

namespace tessera {
namespace {

// A lookup starts in one of the columns 0 to `width`, counted from the left border.
int strip_count(int width) { return width / Mipmap::strip_width + 1; }
int strip_words(int height, int texel_words) {
  return (height + Mipmap::border_rows) * Mipmap::strip_row * texel_words;
}

// A working copy of one row of a level, with its border. It is contiguous, and not cut into strips.
template <int Words>
class MipRow {
 public:
  MipRow(Size size, std::uint32_t* level)
      : width_(size.width),
        height_(size.height),
        strip_words_(strip_words(height_, Words)),
        level_(level),
        words_((strip_count(width_) * Mipmap::strip_width + 1) * Words) {}

  std::uint32_t* texels() { return &words_[Words]; }

  // The border of a repeating texture copies the opposite edge. That of a mirrored or clamped texture copies the
  // nearest.
  void add_border(Wrap wrap) {
    const int left = wrap == Wrap::repeat ? width_ - 1 : 0;
    std::copy_n(texels() + left * Words, Words, texels() - Words);
    std::copy_n(texels() + (width_ - 1 - left) * Words, Words, texels() + width_ * Words);
  }

  // `y` runs from -1 to the level's height.
  void write(int y) {
    for (int strip = 0; strip < strip_count(width_); ++strip) {
      std::memcpy(stored(strip, y), unpacked(strip), strip_row_bytes);
      prefetch_ahead(strip, y);
    }
  }
  void read(int y) {
    for (int strip = 0; strip < strip_count(width_); ++strip) {
      std::memcpy(unpacked(strip), stored(strip, y), strip_row_bytes);
      prefetch_ahead(strip, y);
    }
  }

 private:
  static constexpr std::size_t strip_row_bytes = sizeof(std::uint32_t) * Mipmap::strip_row * Words;

  std::uint32_t* unpacked(int strip) { return &words_[strip * Mipmap::strip_width * Words]; }
  std::uint32_t* stored(int strip, int y) {
    return level_ + strip * strip_words_ + (y + 1) * Mipmap::strip_row * Words;
  }

  // A level has more strips than the hardware prefetcher can track.
  void prefetch_ahead(int strip, int y) { prefetch(stored(strip, std::min(y + 2, height_)), strip_row_bytes); }

  int width_, height_, strip_words_;
  std::uint32_t* level_;
  std::vector<std::uint32_t> words_;
};

}  // namespace

int Mipmap::lay_out(Size size, TexelFormat format, const Sampler& sampler) {
  format_ = format;
  size_ = size;
  for (int words = 0;; size = this->size(++last_level_)) {
    starts_[last_level_] = words;
    words += strip_words(size.height, format.words) * strip_count(size.width);
    if (sampler.mip == MipFilter::none || size == Size{1, 1}) return words;
  }
}

std::size_t Mipmap::bytes_for(Size size, TexelFormat format, const Sampler& sampler) {
  return sizeof(std::uint32_t) * Mipmap().lay_out(size, format, sampler);
}

Mipmap::Mipmap(Size size, TexelFormat format, const Sampler& sampler, const RowSource& source) {
  const int words = lay_out(size, format, sampler);
  constexpr int overhang = 2;  // A 16-byte load of two one-word texels reads this many words too far.
  words_ = Buffer<std::uint32_t>(words + overhang);
  std::fill_n(&words_[words], overhang, 0u);

  // One row touches every strip, and so would fault in all the huge pages of a level with no chance for an interrupt.
  constexpr std::size_t page_words = huge_page_size / sizeof(std::uint32_t);
  parallel_for(words / page_words, [&](std::size_t page) { words_[page * page_words] = 0; });

  constexpr std::size_t rows_per_task = 128;
  const auto fill = format.words == 1 ? &Mipmap::fill_rows<1> : &Mipmap::fill_rows<2>;
  for (int level = 0; level <= last_level_; ++level) {
    parallel_for(this->size(level).height, rows_per_task, [&](std::size_t begin, std::size_t end) {
      (this->*fill)(level, static_cast<int>(begin), static_cast<int>(end), sampler, source);
    });
  }
}

template <int Words>
void Mipmap::fill_rows(int level, int begin, int end, const Sampler& sampler, const RowSource& source) {
  const int height = size(level).height, above_top = sampler.wrap_v == Wrap::repeat ? height - 1 : 0;
  const auto row_of = [&](int number) { return MipRow<Words>(size(number), &words_[starts_[number]]); };
  MipRow<Words> row = row_of(level);
  std::vector<MipRow<Words>> above(level == 0 ? 0 : 3, row_of(std::max(level - 1, 0)));
  for (int y = begin; y < end; ++y) {
    check_interrupt();
    if (level == 0) {
      source(y, row.texels());
    } else {
      const BoxFilterTaps down(size(level - 1).height, y);
      for (int i = 0; i < down.count; ++i) above[i].read(down.first + i);
      downsample_row({above[0].texels(), above[1].texels(), above[2].texels()}, down, size(level - 1).width, format_,
                     row.texels());
    }
    row.add_border(sampler.wrap_u);
    row.write(y);
    if (y == above_top) row.write(-1);
    if (y == height - 1 - above_top) row.write(height);
  }
}

}  // namespace tessera
