#include "scene/image_reducer.h"

#include <algorithm>
#include <cmath>

#include "core/interrupt.h"
#include "core/srgb.h"
#include "scene/downsample.h"

namespace tessera {
namespace {

using SourceRows = std::array<const Rgba8*, 3>;

// Replaces the colours of a downsampled row by their means weighted by alpha, where that makes a difference.
void weight_by_alpha(const SourceRows& rows, const BoxFilterTaps& down, int width, Rgba8* result) {
  for (int x = 0; x < std::max(width / 2, 1); ++x) {
    if (result[x].a == 255 || (result[x].a == 0 && rows[0][2 * x].a == 0)) continue;
    const BoxFilterTaps across(width, x);
    float red = 0, green = 0, blue = 0, sum = 0;
    for (int j = 0; j < down.count; ++j) {
      for (int i = 0; i < across.count; ++i) {
        const Rgba8 texel = rows[j][across.first + i];
        const float weight = down.weights[j] * across.weights[i] * static_cast<float>(texel.a);
        red += weight * linear_of_byte(texel.r);
        green += weight * linear_of_byte(texel.g);
        blue += weight * linear_of_byte(texel.b);
        sum += weight;
      }
    }
    result[x] = {byte_of_linear(red / sum), byte_of_linear(green / sum), byte_of_linear(blue / sum), result[x].a};
  }
}

void halve_row(const SourceRows& rows, const BoxFilterTaps& down, int width, const Reduction& reduction,
               Rgba8* result) {
  const auto words = [&](int row) { return reinterpret_cast<const std::uint32_t*>(rows[row]); };
  downsample_row({words(0), words(1), words(2)}, down, width, {1, {reduction.srgb}},
                 reinterpret_cast<std::uint32_t*>(result));
  if (reduction.has_opacity) weight_by_alpha(rows, down, width, result);
}

// The pull-push algorithm: a clear texel takes its colour from the first mip level in which it is not clear.
void fill_clear_texels(Image<Rgba8>& image, const Reduction& reduction) {
  const Size size = image.size();
  if (size == Size{1, 1} || std::ranges::count(image.pixels(), 0, &Rgba8::a) == 0) return;
  Image<Rgba8> coarse(halved(size));
  for (int y = 0; y < coarse.size().height; ++y) {
    check_interrupt();
    const auto row = [&](int i) { return &image(0, std::min(2 * y + i, size.height - 1)); };
    halve_row({row(0), row(1), row(2)}, {size.height, y}, size.width, reduction, &coarse(0, y));
  }
  fill_clear_texels(coarse, reduction);
  const auto [last_x, last_y] = std::pair(coarse.size().width - 1, coarse.size().height - 1);
  for (int y = 0; y < size.height; ++y) {
    check_interrupt();
    for (int x = 0; x < size.width; ++x) {
      const Rgba8 around = coarse(std::min(x / 2, last_x), std::min(y / 2, last_y));
      if (image(x, y).a == 0) image(x, y) = {around.r, around.g, around.b, 0};
    }
  }
}

}  // namespace

Size halved(Size size, int times) { return {std::max(size.width >> times, 1), std::max(size.height >> times, 1)}; }

ImageReducer::ImageReducer(Size size, const Reduction& reduction)
    : width_(size.width),
      reduction_(reduction),
      result_(std::make_shared<Image<Rgba8>>(halved(size, reduction.halvings))) {
  for (int i = 0; i < reduction.halvings; ++i) {
    const std::vector<Rgba8> row(halved(size, i).width);
    stages_.push_back({halved(size, i), {row, row, row}});
  }
}

void ImageReducer::add_row() {
  check_interrupt();
  if (const std::optional<int> cutoff = reduction_.alpha_cutoff) {
    for (Rgba8& texel : next_row()) texel.a = texel.a >= *cutoff ? 255 : 0;
  }
  take_row(0);
}

Rgba8* ImageReducer::row_of(std::size_t stage) {
  if (stage == stages_.size()) return &(*result_)(0, finished_rows_);
  return stages_[stage].rows[stages_[stage].rows_given % 3].data();
}

// Accepts the row that has been written at `row_of`, and hands on a halved row if that completes one.
void ImageReducer::take_row(std::size_t stage) {
  if (stage == stages_.size()) {
    ++finished_rows_;
    return;
  }
  Stage& own = stages_[stage];
  const BoxFilterTaps down(own.size.height, own.rows_made);
  if (++own.rows_given < down.first + down.count) return;
  const auto row = [&](int i) { return own.rows[(down.first + i) % 3].data(); };
  halve_row({row(0), row(1), row(2)}, down, own.size.width, reduction_, row_of(stage + 1));
  ++own.rows_made;
  take_row(stage + 1);
}

SourceImage::Texels ImageReducer::finish() {
  if (reduction_.has_opacity) fill_clear_texels(*result_, reduction_);
  return {result_, result_->pixels().data()};
}

SourceImage::Texels reduce_texels(ImageView<const Rgba8> texels, const Reduction& reduction) {
  ImageReducer reducer(texels.size(), reduction);
  for (int y = 0; y < texels.size().height; ++y) {
    std::copy_n(texels.row(y), texels.size().width, reducer.next_row().begin());
    reducer.add_row();
  }
  return reducer.finish();
}

std::shared_ptr<const SourceImage> reduced_image(const std::shared_ptr<const SourceImage>& image,
                                                 const Reduction& reduction) {
  const auto reduce = [size = image->size, reduction](std::span<const SourceImage::Texels> inputs) {
    return reduce_texels({inputs[0].get(), size}, reduction);
  };
  const Size size = halved(image->size, reduction.halvings);
  const auto result = image->read_reduced
                          ? std::make_shared<SourceImage>(size, [=] { return image->read_reduced(reduction); })
                          : std::make_shared<SourceImage>(size, SourceImage::Inputs{image}, reduce);
  result->is_opaque = image->is_opaque;
  result->is_reduced = image->is_reduced || size != image->size;
  return result;
}

}  // namespace tessera
