#include "scene/rig.h"

#include <algorithm>

#include "core/check.h"
#include "core/threads.h"
#include "scene/scene_data.h"

namespace tessera {
namespace {

void apply(const Track& track, std::vector<double> value, Rig::Node& node) {
  if (track.property == Track::translation) node.translation = Vec3(value.data());
  if (track.property == Track::rotation) node.rotation = Eigen::Quaterniond(value.data());
  if (track.property == Track::scale) node.scale = Vec3(value.data());
  if (track.property == Track::weights) node.weights = std::move(value);
}

// Returns the transform of a skinned instance, which replaces its node's transform, since glTF ignores that. Skinned
// vertices are relative to the first joint, so that they keep their precision far from the origin.
Transform skin_frame(const Rig::Skin& skin, std::span<const Transform> world) {
  const Transform& first = world[skin.joints[0]];
  return Transform(Eigen::Translation3d(first.translation()))
      .scale((first * skin.inverse_binds[0]).linear().determinant() < 0 ? -1.0 : 1.0);
}

std::vector<Eigen::AffineCompact3f> joint_matrices(const Rig::Skin& skin, std::span<const Transform> world) {
  const Transform to_frame = skin_frame(skin, world).inverse();
  std::vector<Eigen::AffineCompact3f> joints;
  for (std::size_t i = 0; i < skin.joints.size(); ++i)
    joints.emplace_back((to_frame * world[skin.joints[i]] * skin.inverse_binds[i]).affine().cast<float>());
  return joints;
}

}  // namespace

std::optional<Transform> rigid_part(const Transform& world) {
  if (!world.affine().allFinite() || world.linear().col(1).isZero(0) || world.linear().col(2).isZero(0))
    return std::nullopt;
  Transform pose =
      look_at(Vec3::Zero(), -world.linear().col(2).stableNormalized(), world.linear().col(1).stableNormalized());
  pose.translation() = world.translation();
  return pose;
}

Transform Rig::Node::local() const {
  if (matrix) return *matrix;
  return Transform(Eigen::Translation3d(translation)).rotate(Eigen::Quaterniond(rotation).normalized()).scale(scale);
}

void Rig::keep_only_animated() {
  std::vector<bool> moves(nodes.size()), morphs(nodes.size());
  for (const Clip& clip : clips) {
    for (const Track& track : clip.tracks) (track.property == Track::weights ? morphs : moves)[track.node] = true;
  }
  for (const int node : order) moves[node] = moves[node] || (nodes[node].parent >= 0 && moves[nodes[node].parent]);
  std::vector<bool> skin_moves(skins.size());
  for (std::size_t i = 0; i < skins.size(); ++i)
    skin_moves[i] = std::ranges::any_of(skins[i].joints, [&](int joint) { return moves[joint]; });

  std::erase_if(attachments,
                [&](const Attachment& item) { return item.skin >= 0 ? !skin_moves[item.skin] : !moves[item.node]; });
  std::erase_if(deformed, [&](const DeformedMesh& item) {
    return !morphs[item.node] && (item.skin < 0 || !skin_moves[item.skin]);
  });
  std::erase_if(lights, [&](const auto& item) { return !moves[item.first]; });
  std::erase_if(cameras, [&](const auto& item) { return !moves[item.first]; });
}

// Objects that the user has removed or replaced are skipped.
void Rig::pose(const Clip* clip, double seconds, SceneData& scene) const {
  std::vector<Node> posed = nodes;
  for (const Track& track : clip != nullptr ? std::span(clip->tracks) : std::span<const Track>())
    apply(track, track.at(seconds), posed[track.node]);
  std::vector<Transform> world(nodes.size(), Transform::Identity());
  for (const int node : order)
    world[node] = (nodes[node].parent < 0 ? Transform::Identity() : world[nodes[node].parent]) * posed[node].local();

  std::vector<std::vector<Eigen::AffineCompact3f>> joints(skins.size());
  parallel_for(skins.size(), [&](std::size_t i) { joints[i] = joint_matrices(skins[i], world); });
  std::vector<std::shared_ptr<const MeshData>> meshes(deformed.size());
  parallel_for(deformed.size(), [&](std::size_t i) {
    const auto& [node, skin, mesh, deformer] = deformed[i];
    if (!scene.meshes.contains(mesh) || scene.meshes[mesh]->indices().data() != deformer->mesh->indices().data())
      return;
    meshes[i] = deformer->deform(posed[node].weights,
                                 skin >= 0 ? std::span(joints[skin]) : std::span<Eigen::AffineCompact3f>());
  });

  for (std::size_t i = 0; i < deformed.size(); ++i) {
    if (meshes[i]) scene.meshes.edit(deformed[i].mesh) = std::move(meshes[i]);
  }
  if (!deformed.empty()) scene.prepared = std::make_shared<SceneData::Prepared>();
  for (const auto& [node, skin, instance, offset] : attachments) {
    const Transform transform = skin >= 0 ? skin_frame(skins[skin], world) : world[node] * offset;
    if (scene.instances.contains(instance) && transform.affine().allFinite())
      scene.instances.edit(instance).transform = transform;
  }
  for (const auto& [node, id] : lights) {
    const std::optional<Transform> rigid = rigid_part(world[node]);
    if (!rigid || !scene.lights.contains(id)) continue;
    scene.lights.edit(id).position = rigid->translation();
    scene.lights.edit(id).direction = -rigid->linear().col(2);
  }
  for (const auto& [node, camera] : cameras) {
    if (const std::optional<Transform> rigid = rigid_part(world[node])) scene.cameras[camera].camera.set_pose(*rigid);
  }
}

void Scene::pose(std::size_t animation, double seconds, int threads) {
  const std::shared_ptr<const Rig> rig = read().rig;
  const std::size_t count = rig ? rig->clips.size() : 0;
  require(animation < count, "there is no animation ", animation, ": the scene has ", count);
  require(std::isfinite(seconds), "the time of a pose must be finite");
  translate_bad_alloc([&] { Arena(threads).run([&] { rig->pose(&rig->clips[animation], seconds, edit()); }); });
}

std::vector<Animation> Scene::animations() const {
  std::vector<Animation> all;
  if (const auto& rig = read().rig) std::ranges::transform(rig->clips, std::back_inserter(all), &Rig::Clip::animation);
  return all;
}

}  // namespace tessera
