#pragma once

#include "core/bits.h"
#include "cull/boxes.h"
#include "cull/hiz_buffer.h"

namespace tessera {

// The Hi-Z occlusion test of screen-space boxes, over an N-buffer of the Hi-Z texels.
class Occluders {
 public:
  // The test grows each box by `slack` pixels, to allow for a Hi-Z buffer that is only approximate.
  void build(const HiZBuffer& hiz, Size frame, int slack) {
    farthest_.build(hiz.values(), hiz.size);
    frame_ = frame;
    slack_ = slack;
  }

  // Returns the subset of `boxes` that lie behind all the texels that they touch, or that are off screen.
  [[nodiscard]] unsigned find_occluded(const ScreenBoxes& screen, unsigned boxes) const {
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

// The slack, in pixels, for depth that comes from another frame. More slack draws more hidden geometry, and less slack
// makes more tiles need the second phase.
constexpr int prediction_slack = hiz_texel_size;

}  // namespace tessera
