#include "frame/thread_scratch.h"

#include <algorithm>

namespace tessera {
namespace {

template <class T>
void grow_to(std::vector<T>& values, std::size_t count) {
  values.resize(std::max(values.size(), count));
}

template <class T>
void allocate_once(std::unique_ptr<T>& pointer) {
  if (!pointer) pointer = std::make_unique<T>();
}

}  // namespace

void ThreadScratch::reserve(const FramePlan& plan) {
  grow_to(wavefronts, wavefront_count(plan));
  grow_to(shader.integrator.secondary, plan.effects.bounces);
  shader.integrator.channel.reset();  // An interrupted frame may have left one.
  if (plan.custom_shader) allocate_once(shader.custom_shader);
  if (plan.interleaving) allocate_once(reconstruction);
  if (plan.transparency) {
    grow_to(peeled_layers, 2);
    if (plan.mixes_visibility) grow_to(peeling_cursors, 2);
    grow_to(layered_blocks, blocks_per_tile);
  }
  if (plan.selective) allocate_once(selective);
  if (plan.reuse) grow_to(reprojected, wavefront_count(plan));
  if (plan.color == ColorPass::path) allocate_once(paths);
}

}  // namespace tessera
