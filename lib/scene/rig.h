// The animation data of a loaded scene: the node hierarchy, the objects attached to its nodes, and the animation clips.
#pragma once

#include <tessera/scene.h>

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "scene/deformer.h"
#include "scene/scene_data.h"
#include "scene/track.h"

namespace tessera {

struct Rig {
  struct Node {
    [[nodiscard]] Transform local() const;

    int parent = -1;
    std::optional<Transform> matrix{};  // If set, it replaces the translation, rotation and scale.
    Vec3 translation = Vec3::Zero();
    Eigen::Quaternion<double, Eigen::DontAlign> rotation{1, 0, 0, 0};
    Vec3 scale = Vec3::Ones();
    std::vector<double> weights{};  // The morph target weights.
  };

  struct Skin {
    std::vector<int> joints;
    std::vector<Transform> inverse_binds;
  };

  // An instance without a skin, which follows its node.
  struct Attachment {
    int node;
    InstanceId instance;
    Transform offset;
  };

  // A mesh that is deformed by one node's morph weights and one skin's joints. No other node shares it.
  struct DeformedMesh {
    int node, skin;  // `skin` is -1 if there is none.
    MeshId mesh;
    std::shared_ptr<const Deformer> deformer;
    std::vector<InstanceId> skinned_instances{};  // These follow the skin and not the node.
  };

  struct Clip {
    Animation animation;
    std::vector<Track> tracks;
  };

  // Removes the attachments, deformed meshes, lights and cameras that no clip can change.
  void keep_only_animated();

  // Poses the scene at a time of `clip`, or in the rest pose if `clip` is null. Call it inside an arena.
  void pose(const Clip* clip, double seconds, SceneData& scene) const;

  std::vector<Node> nodes;
  std::vector<int> order;  // The node indices, with parents before their children.
  std::vector<Skin> skins;
  std::vector<Attachment> attachments;
  std::vector<DeformedMesh> deformed;
  std::vector<std::pair<int, LightId>> lights;
  std::vector<std::pair<int, std::size_t>> cameras;
  std::vector<Clip> clips;
};

// The world transforms of a hierarchy in one pose. It is not thread-safe, except for `operator[]`.
class WorldTransforms {
 public:
  // `order` is as in `Rig`. Both arrays must outlive this object.
  WorldTransforms(std::span<const Rig::Node> nodes, std::span<const int> order);

  const Transform& operator[](int node) const { return transforms_[node]; }

  // Returns the pose of a light or a camera on a node: the transform without its scale, even if that scale is 0.
  // Returns nothing if the transform is not finite.
  std::optional<Transform> rigid(int node);

 private:
  std::span<const Rig::Node> nodes_;
  std::span<const int> order_;
  std::vector<Transform> transforms_;
  std::vector<Eigen::Matrix3d> rotations_;  // These ignore every scale. They are computed on first use.
};

}  // namespace tessera
