#pragma once

#include <list>
#include <memory>

#include "cull/instance_bvh.h"
#include "trace/lazy_tracer.h"

namespace tessera {

// The acceleration structures over one scene's instances. They follow the scene from edit to edit.
struct SceneStructures {
  InstanceBvh bvh;
  LazyTracer tracer;
};

// Keeps the structures of the scenes that were used last, so that a renderer can alternate between scenes. Copies of a
// scene share one entry, which is updated for the instances in which they differ.
class SceneCache {
 public:
  explicit SceneCache(Simd simd) : simd_(simd) {}

  // The result may be out of date, and is valid until the next call.
  SceneStructures& structures_for(const Scene& scene);

  // Frees the structures of the scenes that no longer exist, and the meshes that they hold.
  void drop_expired();

 private:
  struct Entry {
    Entry(const std::shared_ptr<const SceneData::Lineage>& of, Simd simd)
        : lineage(of), structures{{}, LazyTracer(simd)} {}

    std::weak_ptr<const SceneData::Lineage> lineage;
    SceneStructures structures;
  };

  Simd simd_;
  std::list<Entry> entries_;  // The most recently used comes first.
};

}  // namespace tessera
