#include "scene/bvh_cache.h"

#include <algorithm>
#include <tuple>

#include "core/platform/fork.h"
#include "core/threads.h"

namespace tessera {

// The child of a `fork` leaves its parent's BVHs alone, since their device may hold locks: see `PerProcess`.
BvhCache::~BvhCache() {
  for (Entry& entry : entries_) {
    if (entry.fork_depth != fork_depth()) std::ignore = entry.bvh.release();
  }
}

const void* BvhCache::find_while_locked(Key key) const {
  const auto known = std::ranges::find(entries_, key, &Entry::key);
  return known != entries_.end() ? known->bvh->get() : nullptr;
}

const void* BvhCache::find(Key key) const {
  const std::lock_guard lock(mutex_);
  return find_while_locked(key);
}

const void* BvhCache::get(Key key, const std::function<std::shared_ptr<const void>()>& build) const {
  const std::lock_guard lock(mutex_);
  if (const void* known = find_while_locked(key)) return known;
  // Without isolation, this thread could steal a task that waits for the same lock, and deadlock.
  isolate([&] { entries_.push_back({key, fork_depth(), std::make_unique<std::shared_ptr<const void>>(build())}); });
  return entries_.back().bvh->get();
}

}  // namespace tessera
