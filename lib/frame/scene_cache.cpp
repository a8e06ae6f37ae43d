#include "frame/scene_cache.h"

#include <algorithm>

namespace tessera {

void SceneCache::drop_expired() {
  entries_.remove_if([](const Entry& entry) { return entry.lineage.expired(); });
}

SceneStructures& SceneCache::structures_for(const Scene& scene) {
  // Each entry takes about a kilobyte for each instance.
  constexpr std::size_t max_scenes = 16;
  const std::shared_ptr<const SceneData::Lineage>& lineage = detail::Access::read(scene).lineage;
  drop_expired();
  const auto known = std::ranges::find(entries_, lineage, [](const Entry& entry) { return entry.lineage.lock(); });
  if (known != entries_.end()) {
    entries_.splice(entries_.begin(), entries_, known);
  } else {
    if (entries_.size() == max_scenes) entries_.pop_back();
    entries_.emplace_front(lineage, simd_);
  }
  return entries_.front().structures;
}

}  // namespace tessera
