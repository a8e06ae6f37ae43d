// The animation data of a loaded scene: the node hierarchy, the animation clips, and the items that they move.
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

  struct Clip {
    Animation animation;
    std::vector<Track> tracks;
  };

  std::vector<Node> nodes;
  std::vector<int> order;  // The node indices, with parents before their children.
  std::vector<Skin> skins;
  std::vector<Clip> clips;
};

// The items of one scene that a rig moves. Each object of an animated model has its own binding to the same rig.
struct RigBinding {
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

  // Removes the attachments, deformed meshes, lights and cameras that no clip can change.
  void keep_only_animated();

  // Poses the items at a time of `clip`, or in the rest pose if `clip` is null. `owner` is the object that has the
  // binding, or null for the scene's own. Call it inside an arena.
  void pose(const Rig::Clip* clip, double seconds, SceneData& scene, ObjectId owner = {}) const;

  std::shared_ptr<const Rig> rig;
  // From the rig's space to the owner's model space. It is not the identity if the model was itself composed.
  Transform root = Transform::Identity();
  std::vector<Attachment> attachments{};
  std::vector<DeformedMesh> deformed{};
  std::vector<std::pair<int, LightId>> lights{};
  std::vector<std::pair<int, std::size_t>> cameras{};  // The indices are into the owner's cameras.
};

// Moves a camera by `transform`, without its scale. The camera keeps its orientation if the transform collapses it.
void move_camera(Camera& camera, const Transform& transform);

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
