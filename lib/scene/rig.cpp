#include "scene/rig.h"

#include <algorithm>

#include "core/threads.h"
#include "scene/objects.h"
#include "scene/smooth_normals.h"

namespace tessera {
namespace {

void apply(const Track& track, std::vector<double> value, Rig::Node& node) {
  if (track.property == Track::translation) node.translation = Vec3(value.data());
  if (track.property == Track::rotation) node.rotation = Eigen::Quaterniond(value.data());
  if (track.property == Track::scale) node.scale = Vec3(value.data());
  if (track.property == Track::weights) node.weights = std::move(value);
}

// Returns the rotation that has the transform's view axis and up direction, or nothing if either has collapsed.
std::optional<Eigen::Matrix3d> rotation_of(const Transform& transform) {
  const auto axes = transform.linear();
  if (!axes.allFinite() || axes.col(1).isZero(0) || axes.col(2).isZero(0)) return std::nullopt;
  return look_at(Vec3::Zero(), -axes.col(2).stableNormalized(), axes.col(1).stableNormalized()).linear();
}

// A skin in one pose. Skinned vertices are relative to the first joint, so that they keep their precision far from the
// origin.
struct PosedSkin {
  PosedSkin() = default;
  PosedSkin(const Rig::Skin& skin, const WorldTransforms& world) : origin(world[skin.joints[0]].translation()) {
    const Transform to_origin{Eigen::Translation3d(-origin)};
    for (std::size_t i = 0; i < skin.joints.size(); ++i) {
      check_interrupt(i);
      joints.emplace_back((to_origin * world[skin.joints[i]] * skin.inverse_binds[i]).affine().cast<float>());
    }
  }

  // True if the mesh's front faces wind clockwise. The joints that move the mesh decide, if they agree. Otherwise the
  // mesh's node does, as for a mesh without a skin.
  [[nodiscard]] bool mirrors(const Deformer& deformer, const Transform& node) const {
    bool any_mirrors = false, any_preserves = false;
    for (const std::uint32_t joint : deformer.used_joints) {
      const double determinant = joints[joint].linear().cast<double>().determinant();
      any_mirrors |= determinant < 0;
      any_preserves |= determinant > 0;
    }
    return any_mirrors != any_preserves ? any_mirrors : node.linear().determinant() < 0;
  }

  Vec3 origin = Vec3::Zero();
  std::vector<Eigen::AffineCompact3f> joints;
};

struct PosedMesh {
  std::shared_ptr<const MeshData> data;  // Null if the user has removed or replaced the mesh.
  // The transform of the skinned instances, which replaces that of their node. It carries the skin's reflection.
  Transform frame = Transform::Identity();
};

PosedMesh pose_mesh(const RigBinding::DeformedMesh& item, std::span<const double> weights, const PosedSkin& skin,
                    const Transform& node, const SceneData& scene) {
  const Deformer& deformer = *item.deformer;
  const bool mirrored = item.skin >= 0 && skin.mirrors(deformer, node);
  PosedMesh posed{nullptr, Transform(Eigen::Translation3d(skin.origin)).scale(mirrored ? -1.0 : 1.0)};
  if (!scene.meshes.contains(item.mesh)) return posed;
  const std::shared_ptr<const MeshData>& mesh = scene.meshes[item.mesh];
  if (unsmoothed(mesh)->indices().data() == deformer.mesh->indices().data())
    posed.data = smoothed_like(*mesh, deformer.deform(weights, skin.joints, mirrored));
  return posed;
}

void pose_meshes(const RigBinding& binding, std::span<const Rig::Node> nodes, const WorldTransforms& world,
                 SceneData& scene) {
  const Rig& rig = *binding.rig;
  std::vector<PosedSkin> skins(rig.skins.size());
  parallel_for(skins.size(), [&](std::size_t i) { skins[i] = {rig.skins[i], world}; });
  const PosedSkin no_skin;
  std::vector<PosedMesh> meshes(binding.deformed.size());
  parallel_for(meshes.size(), [&](std::size_t i) {
    const RigBinding::DeformedMesh& item = binding.deformed[i];
    meshes[i] =
        pose_mesh(item, nodes[item.node].weights, item.skin >= 0 ? skins[item.skin] : no_skin, world[item.node], scene);
  });

  scene.prepared = std::make_shared<SceneData::Prepared>();
  for (std::size_t i = 0; i < meshes.size(); ++i) {
    if (meshes[i].data) scene.meshes.edit(binding.deformed[i].mesh) = std::move(meshes[i].data);
    for (const InstanceId instance : binding.deformed[i].skinned_instances)
      set_model_transform(scene, instance, binding.root * meshes[i].frame);
  }
}

}  // namespace

WorldTransforms::WorldTransforms(std::span<const Rig::Node> nodes, std::span<const int> order)
    : nodes_(nodes), order_(order), transforms_(nodes.size(), Transform::Identity()) {
  for (const int node : order) {
    check_interrupt(node);
    const int parent = nodes[node].parent;
    transforms_[node] = (parent < 0 ? Transform::Identity() : transforms_[parent]) * nodes[node].local();
  }
}

std::optional<Transform> WorldTransforms::rigid(int node) {
  const Transform& world = transforms_[node];
  if (!world.affine().allFinite()) return std::nullopt;
  const std::optional<Eigen::Matrix3d> rotation = rotation_of(world);
  if (!rotation && rotations_.empty()) {
    const Eigen::Matrix3d identity = Eigen::Matrix3d::Identity();
    rotations_.resize(nodes_.size(), identity);
    for (const int index : order_) {
      check_interrupt(index);
      const Rig::Node unscaled{.matrix = nodes_[index].matrix, .rotation = nodes_[index].rotation};
      const int parent = nodes_[index].parent;
      rotations_[index] =
          (parent < 0 ? identity : rotations_[parent]) * rotation_of(unscaled.local()).value_or(identity);
    }
  }
  Transform pose = Transform::Identity();
  pose.linear() = rotation ? *rotation : rotations_[node];
  pose.translation() = world.translation();
  return pose;
}

Transform Rig::Node::local() const {
  if (matrix) return *matrix;
  return Transform(Eigen::Translation3d(translation)).rotate(Eigen::Quaterniond(rotation).normalized()).scale(scale);
}

void RigBinding::keep_only_animated() {
  const std::vector<Rig::Node>& nodes = rig->nodes;
  const std::vector<Rig::Skin>& skins = rig->skins;
  std::vector<bool> moves(nodes.size()), morphs(nodes.size());
  for (const Rig::Clip& clip : rig->clips) {
    for (const Track& track : clip.tracks) (track.property == Track::weights ? morphs : moves)[track.node] = true;
  }
  for (const int node : rig->order) moves[node] = moves[node] || (nodes[node].parent >= 0 && moves[nodes[node].parent]);
  std::vector<bool> skin_moves(skins.size());
  for (std::size_t i = 0; i < skins.size(); ++i)
    skin_moves[i] = std::ranges::any_of(skins[i].joints, [&](int joint) { return moves[joint]; });

  std::erase_if(attachments, [&](const Attachment& item) { return !moves[item.node]; });
  std::erase_if(deformed, [&](const DeformedMesh& item) {
    return !morphs[item.node] && (item.skin < 0 || !skin_moves[item.skin]);
  });
  std::erase_if(lights, [&](const auto& item) { return !moves[item.first]; });
  std::erase_if(cameras, [&](const auto& item) { return !moves[item.first]; });
}

// Items that the user has removed or replaced are skipped.
void RigBinding::pose(const Rig::Clip* clip, double seconds, SceneData& scene, ObjectId owner) const {
  std::vector<Rig::Node> posed = rig->nodes;
  for (const Track& track : clip != nullptr ? std::span(clip->tracks) : std::span<const Track>()) {
    check_interrupt();
    apply(track, track.at(seconds), posed[track.node]);
  }
  WorldTransforms world(posed, rig->order);

  if (!deformed.empty()) pose_meshes(*this, posed, world, scene);
  for (const auto& [node, instance, offset] : attachments)
    set_model_transform(scene, instance, root * (world[node] * offset));
  for (const auto& [node, id] : lights) {
    if (const std::optional<Transform> rigid = world.rigid(node)) set_model_pose(scene, id, root * *rigid);
  }
  for (const auto& [node, index] : cameras) {
    const std::optional<Transform> rigid = world.rigid(node);
    if (!rigid) continue;
    Camera& camera = (owner ? unshare(scene.objects.edit(owner).cameras) : scene.cameras)[index].camera;
    camera.set_pose(*rigid);
    move_camera(camera, root);
  }
}

void move_camera(Camera& camera, const Transform& transform) {
  Transform pose = transform * camera.pose();
  if (transform.affine() == Transform::Identity().affine() || !pose.affine().allFinite()) return;
  pose.linear() = rotation_of(pose).value_or(camera.pose().linear());
  camera.set_pose(pose);
}

}  // namespace tessera
