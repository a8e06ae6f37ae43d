#include "cull/instance_bvh.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <numeric>

#include "cull/boxes.h"
#include "cull/frustum.h"

namespace tessera {
namespace {

// The BVH is rebuilt when moved and added instances have made the boxes of level 1 larger by this factor. A lower
// factor gives tighter boxes and more rebuilds.
constexpr double max_extent_growth = 1.5;

// A relative margin of several times the rounding error of a float.
constexpr double float_slack = 2e-6;

double extent_of(const Bounds& box) { return box.isEmpty() ? 0 : std::min(box.sizes().sum(), 1e100); }

struct Leaf {
  Vec3 center;
  int index;
};

// Orders the leaves by recursive splits along the longest axis of their centroids. Each split is at a power of two
// instead of the exact median, so that it falls between two nodes of the implicit layout.
void median_split(std::span<Leaf> leaves) {
  if (leaves.size() <= bvh_width) return;
  Bounds centroid_bounds;
  for (const Leaf& leaf : leaves) centroid_bounds.extend(leaf.center);
  int axis = 0;
  centroid_bounds.sizes().maxCoeff(&axis);
  const std::size_t half = std::bit_ceil(leaves.size()) / 2;
  std::ranges::nth_element(leaves, leaves.begin() + static_cast<std::ptrdiff_t>(half), {},
                           [&](const Leaf& leaf) { return leaf.center[axis]; });
  median_split(leaves.first(half));
  median_split(leaves.subspan(half));
}

// A branch-and-bound search for the maximum or the minimum, over the instances in view, of the far depth of their
// boxes.
class DepthSearch {
 public:
  DepthSearch(const InstanceBvh& bvh, const Viewpoint& viewpoint, const ViewConstants& view, bool greatest)
      : bvh_(bvh), eye_(viewpoint.eye()), to_clip_(view.to_clip), frustum_(view, to_clip_), sign_(greatest ? -1 : 1) {
    descend(bvh.top(), 0);
  }

  [[nodiscard]] float found() const { return sign_ * best_; }
  [[nodiscard]] std::optional<int> found_leaf() const { return best_leaf_; }

 private:
  // Minimises the depth times `sign_`, and visits the most promising child first.
  void descend(int level, int index) {
    std::array<std::pair<float, int>, bvh_width> bounds;
    auto* end = bounds.begin();
    for (int child = index * bvh_width; const InstanceBvh::Node& node : bvh_.children_of(level, index)) {
      const Box box = seen_from(eye_, node.box);
      const Xyzw& depth = to_clip_[clip_depth];
      const float bound = level == 1 || sign_ < 0 ? sign_ * max_over(box, depth) : min_over(box, depth);
      if (!node.box.isEmpty() && bound < best_ && !frustum_.excludes(box)) *end++ = {bound, child};
      ++child;
    }
    std::sort(bounds.begin(), end);
    for (const auto& [bound, child] : std::span(bounds.begin(), end)) {
      if (bound >= best_) return;
      if (level > 1) descend(level - 1, child);
      if (level > 1 || bound == 0) continue;
      best_ = bound;
      best_leaf_ = child;
    }
  }

  const InstanceBvh& bvh_;
  Vec3 eye_;
  Matrix<4> to_clip_;
  Frustum frustum_;
  float sign_, best_ = std::numeric_limits<float>::max();
  std::optional<int> best_leaf_;
};

// Returns the median distance to a sample of an instance's vertices. Unlike the instance's box, it ignores strays.
double typical_distance(const SceneData& scene, const Instance& instance, const Vec3& eye) {
  constexpr std::size_t samples = 7;
  const std::size_t triangles = scene.mesh_of(instance).triangle_count();
  std::array<double, 3 * samples> distances{};
  auto* end = distances.begin();
  for (std::size_t i = 0; i < samples && triangles > 0; ++i) {
    for (const Vec3& corner : scene.corners(instance, i * triangles / samples)) {
      if (const double distance = (corner - eye).norm(); distance > 0) *end++ = distance;
    }
  }
  if (end == distances.begin()) return std::numeric_limits<double>::infinity();
  auto* median = distances.begin() + (end - distances.begin()) / 2;
  std::nth_element(distances.begin(), median, end);
  return *median;
}

}  // namespace

Box seen_from(const Vec3& eye, const Bounds& box) {
  if (box.isEmpty()) return {{}, {-1, -1, -1}};
  const Vec3 center = box.center() - eye, half_size = box.sizes() / 2;
  return {plain(center), plain(half_size.array() + float_slack * (center.cwiseAbs() + half_size).maxCoeff())};
}

std::span<const InstanceBvh::Node> InstanceBvh::children_of(int level, int index) const {
  const std::span below = std::span(levels_[level - 1]).subspan(std::size_t{bvh_width} * index);
  return below.first(std::min<std::size_t>(below.size(), bvh_width));
}

void InstanceBvh::update(const SceneData& scene) {
  if (scene.version == version_) return;
  std::vector<int> leaves;
  for (const std::uint32_t slot : changed_slots(scene)) {
    read_slot(scene, slot);
    leaves.push_back(records_[slot].leaf);
  }
  refit(std::move(leaves));
  if (extent_ > max_extent_growth * rebuilt_extent_) rebuild();
  version_ = scene.version;
}

std::vector<std::uint32_t> InstanceBvh::changed_slots(const SceneData& scene) {
  std::vector<std::uint32_t> slots = scene.instances.changes(seen_instances_);
  const std::vector<std::uint32_t> meshes = scene.meshes.changes(seen_meshes_),
                                   materials = scene.materials.changes(seen_materials_);
  if (meshes.empty() && materials.empty()) return slots;
  for (std::uint32_t slot = 0; slot < records_.size(); ++slot) {
    const Record& record = records_[slot];
    if (record.id && (std::ranges::binary_search(meshes, record.mesh_slot) ||
                      std::ranges::binary_search(materials, record.material_slot)))
      slots.push_back(slot);
  }
  return slots;
}

void InstanceBvh::read_slot(const SceneData& scene, std::uint32_t slot) {
  while (records_.size() <= slot) {
    slots_.push_back(records_.size());
    records_.push_back({.id = {}, .leaf = static_cast<int>(levels_[0].size())});
    levels_[0].emplace_back();
  }
  Record& record = records_[slot];
  Node& leaf = levels_[0][record.leaf];
  const Instance* instance = slot < scene.instances.end() ? scene.instances.at(slot) : nullptr;
  const InstanceId id = instance != nullptr && instance->visible ? scene.instances.id_at(slot) : InstanceId{};
  if (record.id && record.id == id) moves_.try_emplace(slot, record.placement);
  if (record.id && record.id != id) moves_[slot].reset();
  record.id = id;
  leaf = {};
  if (!id) return;

  const MeshData& mesh = scene.mesh_of(*instance);
  record.mesh_slot = detail::Access::slot(instance->mesh);
  record.material_slot = detail::Access::slot(instance->material);
  record.placement = scene.placement(*instance);
  Box box = mesh.vertices().box();
  for (int axis = 0; axis < 3; ++axis) {  // The margin is needed because the rasterizer transforms in floats.
    if (box.half_size[axis] >= 0)
      box.half_size[axis] += static_cast<float>(float_slack) * (std::abs(box.center[axis]) + box.half_size[axis]);
  }
  const MaterialData& material = scene.material_of(*instance);
  leaf = {transformed(box, record.placement),
          1,
          mesh.triangle_count(),
          {.glass = material.is_glass(), .blending = material.is_blended(), .points_or_lines = !mesh.is_surface()}};
  if (!leaf.box.sizes().allFinite()) leaf.box = {};
}

void InstanceBvh::refit(std::vector<int> changed) {
  std::ranges::sort(changed);
  for (std::size_t level = 1; level == 1 || levels_[level - 1].size() > 1; ++level) {
    for (int& index : changed) index /= bvh_width;
    changed.erase(std::unique(changed.begin(), changed.end()), changed.end());
    if (level == levels_.size()) {
      levels_.emplace_back();
      changed.insert(changed.begin(), 0);  // The first node of a new level is the parent of the old root.
    }
    levels_[level].resize(std::max(divide_up(static_cast<int>(levels_[level - 1].size()), bvh_width), 1));
    for (const int index : changed) {
      Node sum;
      for (const Node& child : children_of(static_cast<int>(level), index)) {
        sum = {sum.box.merged(child.box), sum.instances + child.instances, sum.triangles + child.triangles,
               sum.features | child.features};
      }
      if (level == 1) extent_ += extent_of(sum.box) - extent_of(levels_[level][index].box);
      levels_[level][index] = sum;
    }
  }
}

void InstanceBvh::rebuild() {
  const std::vector<Node> nodes = levels_[0];
  const std::vector<std::uint32_t> slots = slots_;
  std::vector<Leaf> leaves(nodes.size());
  for (int i = 0; i < std::ssize(nodes); ++i)
    leaves[i] = {nodes[i].box.isEmpty() ? Vec3::Zero().eval() : nodes[i].box.center().eval(), i};
  median_split(leaves);

  std::vector<int> all(nodes.size());
  std::iota(all.begin(), all.end(), 0);
  for (const int i : all) {
    levels_[0][i] = nodes[leaves[i].index];
    slots_[i] = slots[leaves[i].index];
    records_[slots_[i]].leaf = i;
  }
  refit(std::move(all));
  extent_ = 0;
  for (const Node& group : levels_[1]) extent_ += extent_of(group.box);
  rebuilt_extent_ = extent_;
}

// Reversed Z is equally precise for any near depth, so the near depth can be tiny. It only has to stay well above the
// rounding error of the vertices, or a floor that is seen edge-on would spread over the image. The second bound keeps a
// huge backdrop from pushing the near plane into a small object close to the camera.
ViewConstants InstanceBvh::fit_view(const SceneData& scene, const Viewpoint& viewpoint, int samples) const {
  constexpr float min_near_depth = 1e-30f;
  ViewConstants view = viewpoint.view(samples);
  if (!view.perspective || view.near_depth != 0) return view;
  if (view.measures_range()) {  // Such a view has no frustum to search, and rasterizes no triangle.
    view.near_depth = min_near_depth;
    return view;
  }
  const float greatest = DepthSearch(*this, viewpoint, view, true).found();
  const DepthSearch nearest(*this, viewpoint, view, false);
  float least = nearest.found();
  // One far vertex, even an unused one, must not push the near plane past the rest of its mesh.
  if (const std::optional<int> leaf = nearest.found_leaf()) {
    const double distance = typical_distance(scene, *scene.instances.at(slot_of(*leaf)), viewpoint.eye());
    least = static_cast<float>(std::min<double>(least, distance));
  }
  view.near_depth = std::max(std::min(1e-6f * greatest, 1e-2f * least), min_near_depth);
  return view;
}

}  // namespace tessera
