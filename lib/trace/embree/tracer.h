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

// Keeps Embree's trees in step with a scene. The numbers that Embree holds of an instance follow from the scene alone,
// never from the changes that led to it, and so do the hits.
class Tracer {
 public:
  explicit Tracer(Simd simd);

  // Builds again what differs from the last scene. Call it inside an arena. If it throws, the tracer is of no more use.
  void update(const SceneData& scene);
  [[nodiscard]] bool holds(const SceneData& scene) const { return scene.version == version_; }
  [[nodiscard]] SceneBvh bvh() const { return {bvh_.get(), records_.data(), origin_, max_ray_magnitude_}; }

 private:
  // What Embree holds of one instance.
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
  using MeshKey = std::pair<const MeshData*, bool>;  // and whether it is sieved

  void update_slot(const SceneData& scene, std::size_t slot);
  void replace(std::size_t slot, Entry entry);
  RTCScene blas(const Entry& entry);

  embree::Device device_;
  std::map<MeshKey, Blas> blases_;
  std::vector<RTCScene> unbuilt_;
  std::vector<Entry> entries_;  // for each slot of an instance
  std::vector<InstanceRecord> records_;
  embree::Scene bvh_;
  Vec3 origin_ = Vec3::Zero();
  float max_ray_magnitude_ = 0;
  std::uint64_t version_ = ~std::uint64_t{0};
  bool built_ = false;
  bool changed_ = true;  // since `bvh_` was built
};

}  // namespace tessera
