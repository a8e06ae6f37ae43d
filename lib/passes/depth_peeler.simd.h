#pragma once

#include <span>

#include "passes/visibility.simd.h"

TESSERA_SIMD_BEGIN

// Finds the blended surfaces of a tile that lie in front of the `opaque` ones, one layer at a time, from the front.
class DepthPeeler {
 public:
  // Surfaces with a `skipped` trait are left out. The two `layers` are scratch memory.
  DepthPeeler(const ViewConstants& view, VisibilityPass& visibility, const VisibilityBuffer& opaque, unsigned skipped,
              std::span<VisibilityBuffer> layers)
      : view_(view), visibility_(visibility), opaque_(opaque), skipped_(skipped), layers_(layers) {}

  // Finds the next layer. Returns false if there is none.
  bool next();

  // Returns the current layer, whose `drawn_blocks` are those that have a surface. A sample that is set to
  // `no_instance` gets no further layers.
  [[nodiscard]] VisibilityBuffer& layer() const { return layers_[number_ % 2]; }
  [[nodiscard]] int number() const { return number_; }

 private:
  const ViewConstants& view_;
  VisibilityPass& visibility_;
  const VisibilityBuffer& opaque_;
  unsigned skipped_;
  std::span<VisibilityBuffer> layers_;
  int number_ = -1;
};

TESSERA_SIMD_END
