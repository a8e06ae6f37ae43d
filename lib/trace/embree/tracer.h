#pragma once

#include <tessera/renderer.h>

#include <cstdint>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "scene/scene_data.h"
#include "trace/embree/api.h"
#include "trace/lazy_tracer.h"

namespace tessera {

// Keeps Embree's BVHs up to date with a scene. The top-level acceleration structure (TLAS) holds each instance either
// as pre-transformed triangles (flattened), or as a transform and a shared bottom-level structure (BLAS).
//
// The data that Embree gets for an instance depends only on the scene's current state, never on the edits that led to
// that state. The same is therefore true of the hits.
class Tracer {
 public:
  explicit Tracer(Simd simd);

  // Rebuilds what differs from the previous scene. Call this function inside an arena. After an exception, the tracer
  // must be discarded.
  void update(const SceneData& scene);
  [[nodiscard]] bool holds(const SceneData& scene) const { return scene.version == version_; }
  [[nodiscard]] SceneBvh bvh() const { return {bvh_.get(), records_.data(), origin_, max_ray_magnitude_}; }

 private:
  // The state of one instance in the TLAS.
  struct Entry {
    enum Form { absent, flattened, instanced };
    [[nodiscard]] bool operator==(const Entry& other) const;

    Form form = absent;
    std::shared_ptr<const MeshData> mesh{};
    Transform placement = Transform::Identity();
    bool filtered = false;
  };

  struct Blas {
    std::shared_ptr<const MeshData> mesh;
    embree::Scene bvh;
    bool in_use;
  };
  using MeshKey = std::pair<const MeshData*, bool>;  // The mesh, and `Entry::filtered`.

  void update_slot(const SceneData& scene, std::size_t slot);
  void replace(std::size_t slot, Entry entry);
  RTCScene blas(const Entry& entry);

  embree::Device device_;
  std::map<MeshKey, Blas> blases_;
  std::vector<RTCScene> unbuilt_;
  std::vector<Entry> entries_;  // One entry for each instance slot.
  std::vector<InstanceRecord> records_;
  embree::Scene bvh_;  // The TLAS.
  Vec3 origin_ = Vec3::Zero();
  float max_ray_magnitude_ = 0;
  std::uint64_t version_ = ~std::uint64_t{0};
  bool built_ = false;
  bool changed_ = true;  // True if an entry has changed since `bvh_` was built.
};

}  // namespace tessera
