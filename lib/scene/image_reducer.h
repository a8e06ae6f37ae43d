// Reduces an image while its rows are decoded, so that it never has to be in memory at its full size.
#pragma once

#include <tessera/image.h>

#include <array>
#include <compare>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "scene/source_image.h"

namespace tessera {

// How an image is reduced. Without opacity, the result is the mip level `halvings` of the image.
struct Reduction {
  int halvings = 0;
  bool srgb = false;
  // If alpha is opacity, colours are weighted by it, and clear texels take the colour of the texels around them. That
  // keeps the colour under a mask from showing as a fringe.
  bool has_opacity = false;
  // If it is set, each alpha is first tested against this value. The reduced alpha is then the mask's coverage.
  std::optional<int> alpha_cutoff{};

  friend auto operator<=>(const Reduction&, const Reduction&) = default;
};

Size halved(Size size, int times = 1);

class ImageReducer {
 public:
  ImageReducer(Size size, const Reduction& reduction);

  // The rows come from the top. Write each into `next_row`, and then call `add_row`.
  [[nodiscard]] std::span<Rgba8> next_row() { return {row_of(0), static_cast<std::size_t>(width_)}; }
  void add_row();

  // Returns the result, once all rows are there.
  SourceImage::Texels finish();

 private:
  // One halving. It keeps the last rows that it has been given, since a row of its result reads up to three.
  struct Stage {
    Size size;
    std::array<std::vector<Rgba8>, 3> rows;
    int rows_given = 0, rows_made = 0;
  };

  Rgba8* row_of(std::size_t stage);
  void take_row(std::size_t stage);

  int width_;
  Reduction reduction_;
  std::vector<Stage> stages_;
  std::shared_ptr<Image<Rgba8>> result_;
  int finished_rows_ = 0;
};

SourceImage::Texels reduce_texels(ImageView<const Rgba8> texels, const Reduction& reduction);

// Returns an image that reduces `image` when it is read.
std::shared_ptr<const SourceImage> reduced_image(const std::shared_ptr<const SourceImage>& image,
                                                 const Reduction& reduction);

}  // namespace tessera
