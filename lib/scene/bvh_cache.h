#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <vector>

namespace tessera {

// Keeps the ray tracer's BVHs of some immutable geometry, so that all scenes and renderers that use the geometry share
// them. Only the tracer knows their type. The class is thread-safe.
class BvhCache {
 public:
  struct Key {
    const void* device;  // The BVH must keep its device alive.
    bool filtered;       // True if shadow rays call their any-hit filter.

    friend bool operator==(const Key&, const Key&) = default;
  };

  BvhCache() = default;
  BvhCache(const BvhCache&) = delete;
  ~BvhCache();

  // Returns null if the BVH has not been built.
  [[nodiscard]] const void* find(Key key) const;

  // Builds the BVH if it is missing. Call it inside an arena.
  const void* get(Key key, const std::function<std::shared_ptr<const void>()>& build) const;

 private:
  struct Entry {
    Key key;
    int fork_depth;
    std::unique_ptr<std::shared_ptr<const void>> bvh;
  };

  [[nodiscard]] const void* find_while_locked(Key key) const;

  mutable std::mutex mutex_;
  mutable std::vector<Entry> entries_;
};

}  // namespace tessera
