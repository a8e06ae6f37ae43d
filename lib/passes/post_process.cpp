#include "passes/post_process.h"

#include "post/bloom.h"
#include "post/depth_of_field.h"

namespace tessera {

void PostProcessPass::run(const Snapshot& snapshot, bool depth_of_field, const std::optional<Bloom>& bloom,
                          AccumulationBuffer& accumulation) {
  if (depth_of_field) apply_depth_of_field(snapshot.view, snapshot.lens, table_, accumulation, spare_);
  if (bloom) add_bloom(*bloom, snapshot.effects.exposure, table_, accumulation);
}

}  // namespace tessera
