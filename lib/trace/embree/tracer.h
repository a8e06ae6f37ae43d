#pragma once

#include <tessera/renderer.h>

#include <cstdint>
#include <memory>
#include <vector>

#include "scene/scene_data.h"
#include "scene/static_group.h"
#include "trace/embree/api.h"
#include "trace/lazy_tracer.h"

namespace tessera {

// Keeps Embree's BVHs up to date with a scene. Rays traverse two of them: that of the scene's `StaticGroup`, and a
// top-level acceleration structure (TLAS) over all other instances. The tracer owns only the TLAS. Each mesh keeps its
// own bottom-level structure (BLAS), so a rigid move rebuilds nothing but the TLAS.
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
  [[nodiscard]] SceneBvh bvh() const {
    return {handles_, records_.data(), origin_, max_ray_magnitude_, triangle_count_};
  }

 private:
  // The state of one instance in the TLAS.
  struct Entry {
    // An instance is flattened, which means that its triangles are transformed, if Embree cannot invert its transform.
    enum Form { absent, flattened, instanced };

    [[nodiscard]] bool has_same_geometry(const Entry& other) const {
      return form == other.form && mesh == other.mesh && filtered == other.filtered;
    }

    Form form = absent;
    std::shared_ptr<const MeshData> mesh{};
    Transform placement = Transform::Identity();
    bool filtered = false;
  };

  // Chooses the origin, and returns the static group's members if the group can be used.
  std::span<const StaticGroup::Member> update_static_group(const SceneData& scene);
  Entry read_slot(const SceneData& scene, std::size_t slot, bool is_static);
  void replace(std::size_t slot, Entry entry);
  void build_missing_blases() const;
  void attach(std::size_t slot);

  embree::Device device_;
  std::shared_ptr<const StaticGroup> static_group_;
  RTCScene static_bvh_ = nullptr;
  std::vector<Entry> entries_;  // One entry for each instance slot.
  std::vector<InstanceRecord> records_;
  std::vector<std::size_t> unattached_;  // The slots whose new entries are not yet in the TLAS.
  embree::Scene tlas_;
  std::size_t tlas_size_ = 0;
  BvhHandles handles_{};
  Vec3 origin_ = Vec3::Zero();
  float max_ray_magnitude_ = 0;
  std::size_t triangle_count_ = 0;
  std::uint64_t version_ = ~std::uint64_t{0};
  bool changed_ = false;  // True if an entry has changed since the TLAS was built.
};

}  // namespace tessera
