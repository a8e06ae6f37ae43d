#pragma once

#include "core/math.simd.h"
#include "post/frame_output.h"

TESSERA_SIMD_BEGIN

// The background colour or image behind the pixels of one block. It refers to the output, which must outlive it.
class BlockBackground {
 public:
  // `corner` is the block's corner in the frame. It matters only to an image.
  TESSERA_INLINE BlockBackground(const FrameOutput& output, Point corner)
      : color_(output.linear_background),
        image_(output.background_image ? &*output.background_image : nullptr),
        corner_(corner) {}

  // Returns the linear colour and the straight alpha behind the vector of pixels that starts at pixel number `at`.
  [[nodiscard]] TESSERA_INLINE Float4 operator[](int at) const {
    if (image_ != nullptr) [[unlikely]]
      return image_over_color(at);
    return {color_.r, color_.g, color_.b, color_.a};
  }

  // An image lies over the colour, so an opaque colour makes every pixel opaque.
  [[nodiscard]] bool is_opaque() const { return color_.a == 1; }

 private:
  [[nodiscard]] Float4 image_over_color(int at) const;

  RgbaFloat color_;
  const BackgroundImage* image_;
  Point corner_;
};

TESSERA_SIMD_END
