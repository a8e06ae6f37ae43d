#pragma once

#include <tessera/settings.h>

#include <optional>

#include "post/accumulation_buffer.h"
#include "post/summed_area.h"
#include "scene/snapshot.h"

namespace tessera {

// The effects that read a pixel's neighbours. They run on the accumulation buffer, after all tiles and before tone
// mapping. Use the pass inside an arena.
class PostProcessPass {
 public:
  explicit PostProcessPass(const SummedAreaKernels& kernels) : table_(kernels) {}

  void run(const Snapshot& snapshot, bool depth_of_field, const std::optional<Bloom>& bloom,
           AccumulationBuffer& accumulation);

 private:
  SummedArea table_;
  AccumulationBuffer spare_;
};

}  // namespace tessera
