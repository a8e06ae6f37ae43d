#pragma once

#include "core/bits.h"
#include "cull/boxes.h"
#include "cull/hiz_buffer.h"

namespace tessera {

// A depth grid that boxes are tested against.
class Occluders {
 public:
  // Boxes are made larger by `slack` pixels, for a grid that is only about right.
  void build(const HiZBuffer& hiz, Size frame, int slack) {
    farthest_.build(hiz.values(), hiz.size);
    frame_ = frame;
    slack_ = slack;
  }

  // Of the `boxes`, those that lie behind all the patches that they touch, or touch none.
  [[nodiscard]] unsigned hide(const ScreenBoxes& screen, unsigned boxes) const {
    unsigned hidden = 0;
    for (const int i : SetBits(boxes)) {
      const auto [pixels, nearest] = screen[i];
      if (pixels.empty() || nearest < farthest_.minimum(hiz_texels_under(pixels, slack_, frame_))) hidden |= 1u << i;
    }
    return hidden;
  }

 private:
  NBuffer farthest_;
  Size frame_;
  int slack_ = 0;
};

// For depth from another frame. More draws more that is hidden, and less leaves more tiles to be drawn twice.
constexpr int prediction_slack = hiz_texel_size;

}  // namespace tessera
