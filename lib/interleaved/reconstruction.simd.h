// Gives the shading samples of a tile their filtered signals. The signals are known at the pixels' centres, so a sample
// takes them from the nearest pixel that shows its own surface.
#pragma once

#include "core/math.simd.h"
#include "core/wavefront.h"
#include "interleaved/reconstruction.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

class Reconstruction {
 public:
  // In a frame without interleaved rays, `scratch` may be null, and nothing is ever found.
  Reconstruction(const Snapshot& snapshot, const SignalBuffer& buffer, Point corner, ReconstructionScratch* scratch)
      : snapshot_(snapshot), buffer_(buffer), corner_(corner), scratch_(scratch) {}

  // The two triples of `signal_channel`. A sample that has not `found` them must trace rays of its own.
  struct Values {
    Mask found;
    Float3 first, second;
  };

  // Looks up the `active` samples of the vector at `at`, among the pixels whose weight is above `min_weight`. `normal`
  // is used only for a lobe.
  [[nodiscard]] Values at_samples(Signal signal, const Wavefront& wavefront, int at, const Float3& normal,
                                  Float min_weight, Mask active);

  struct GroundShadow {
    Mask found;
    Float shadow;
  };

  // Looks up the vector of a block's pixels that starts at pixel `at`.
  [[nodiscard]] GroundShadow on_ground(int block, int at);

 private:
  // Filters the signal when it is first needed. Returns null if the tile does not have it.
  const FilteredSignal* filtered(Signal signal);

  const Snapshot& snapshot_;
  const SignalBuffer& buffer_;
  Point corner_;
  ReconstructionScratch* scratch_;
  std::array<bool, signal_count> is_filtered_{};
};

TESSERA_SIMD_END
