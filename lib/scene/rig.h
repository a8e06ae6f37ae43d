// What makes a loaded scene move: a hierarchy of nodes, what hangs on them, and animations of them.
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
    std::optional<Transform> matrix{};  // in place of the next three
    Vec3 translation = Vec3::Zero();
    Eigen::Quaternion<double, Eigen::DontAlign> rotation{1, 0, 0, 0};
    Vec3 scale = Vec3::Ones();
    std::vector<double> weights{};  // of morph targets
  };

  struct Skin {
    std::vector<int> joints;
    std::vector<Transform> inverse_binds;
  };

  // An instance that follows a node, or a skin.
  struct Placed {
    int node, skin;  // -1 for no skin

    InstanceId instance;
    Transform offset;
  };

  // A mesh of its own, which takes a node's weights and a skin's joints.
  struct Deformed {
    int node, skin;
    MeshId mesh;
    std::shared_ptr<const Deformer> deformer;
  };

  struct Clip {
    Animation animation;
    std::vector<Track> tracks;
  };

  // Leaves out all that no clip can change.
  void keep_only_animated();

  // Puts the scene into a clip's pose, or with none into the rest pose. Call it inside an arena.
  void pose(const Clip* clip, double seconds, SceneData& scene) const;

  std::vector<Node> nodes;
  std::vector<int> order;  // parents before their children
  std::vector<Skin> skins;
  std::vector<Placed> placed;
  std::vector<Deformed> deformed;
  std::vector<std::pair<int, LightId>> lights;
  std::vector<std::pair<int, std::size_t>> cameras;
  std::vector<Clip> clips;
};

// Where a light or a camera is, on a node with this transform. Its scale does not count. Nothing if that is zero.
std::optional<Transform> rigid_part(const Transform& world);

}  // namespace tessera
