#include "cull/cull_pass.h"

#include <algorithm>
#include <bit>
#include <mutex>

#include "core/threads.h"
#include "cull/lod_selection.h"

namespace tessera {
namespace {

static_assert(MeshletRange::group_size == bvh_width);

// A mesh with more meshlets is first tested as 16 sub-boxes, whose screen-space bounds are tighter than those of the
// whole box. That test can save the tests of all the meshlets.
constexpr std::size_t max_meshlets_without_split = 64;

// Without a previous frame, the occluders are the instances whose boxes cover at least `min_occluder_coverage` of the
// frame. If an instance has more triangles per pixel of the frame than `cheap_triangles_per_pixel`, only the meshlets
// in the nearest `near_depth_fraction` of its depth range are used. More occluders hide more, but are drawn untested.
constexpr double min_occluder_coverage = 1.0 / 256, cheap_triangles_per_pixel = 1.0 / 64;
constexpr float near_depth_fraction = 0.3f;

// A pass stops rejecting boxes when its occludees take this much memory, so that a small file with many instances
// cannot take gigabytes. That only draws more.
constexpr std::size_t max_occludee_bytes = std::size_t{16} << 20;

void add_meshlet(const BvhItem& item, std::vector<MeshletRange>& ranges) {
  const int first = item.meshlet / MeshletRange::length * MeshletRange::length;
  if (ranges.empty() || ranges.back().instance != item.index || ranges.back().first != first)
    ranges.push_back({item.index, first, {}});
  ranges.back().chosen[(item.meshlet - first) / MeshletRange::group_size] |= 1u
                                                                             << item.meshlet % MeshletRange::group_size;
}

}  // namespace

void CullResult::add(const CullResult& more) {
  ranges.insert(ranges.end(), more.ranges.begin(), more.ranges.end());
  occludees.insert(occludees.end(), more.occludees.begin(), more.occludees.end());
  for (const auto count : {&CullResult::instances_drawn, &CullResult::instances_outside, &CullResult::meshlets_tested,
                           &CullResult::meshlets_drawn, &CullResult::meshlets_outside}) {
    this->*count += more.*count;
  }
}

CullPass::CullPass(const CullKernels& kernels, const SceneData& scene, const InstanceBvh& bvh,
                   const Viewpoint& viewpoint, const ViewConstants& view, OcclusionTest test, DrawTable& draws)
    : kernels_(kernels), scene_(scene), bvh_(bvh), viewpoint_(viewpoint), view_(view), test_(test), draws_(draws) {
  draws.reserve(scene.instances.end());
}

template <class Item>
void CullPass::visit_all(const std::vector<Item>& inputs, std::size_t grain, std::vector<BvhItem>& next,
                         CullResult& result, const auto& visit) const {
  std::mutex mutex;
  parallel_for(inputs.size(), grain, [&](std::size_t begin, std::size_t end) {
    std::vector<BvhItem> own_next;
    CullResult own;
    for (std::size_t i = begin; i < end; ++i) visit(inputs[i], own_next, own);
    const std::size_t bytes = Occludees::bytes_for(own.occludees);
    if (bytes > 0 && occludee_bytes_.fetch_add(bytes) + bytes > max_occludee_bytes) is_full_ = true;
    const std::lock_guard lock(mutex);
    next.insert(next.end(), own_next.begin(), own_next.end());
    result.add(own);
  });
}

CullResult CullPass::run(std::span<const BvhItem> items) const {
  constexpr std::size_t nodes_per_task = 16, instances_per_task = 128, ranges_per_task = 32;
  const Space world = world_space();
  CullResult result;
  std::vector<BvhItem> pending, next;
  for (int level = bvh_.top(); level >= 0; --level) {
    pending = std::exchange(next, {});
    std::ranges::copy(std::ranges::equal_range(items, level, {}, &BvhItem::level), std::back_inserter(pending));
    visit_all(pending, level > 0 ? nodes_per_task : instances_per_task, next, result,
              [&](const BvhItem& item, std::vector<BvhItem>& below, CullResult& own) {
                level > 0 ? visit_node(item, world, below, own) : visit_instance(item.index, own);
              });
  }

  std::vector<MeshletRange> ranges = std::exchange(result.ranges, {});
  for (const BvhItem& item : std::ranges::equal_range(items, BvhItem::meshlet_level, {}, &BvhItem::level))
    add_meshlet(item, ranges);
  visit_all(ranges, ranges_per_task, next, result,
            [&](const MeshletRange& range, std::vector<BvhItem>&, CullResult& own) { cull_meshlets(range, own); });
  return result;
}

CullPass::Space CullPass::world_space() const {
  return {view_.to_clip,
          test_.previous != nullptr ? test_.previous->viewpoint.to_clip(viewpoint_.from_eye()) : Matrix<4>{}, 0, false};
}

CullPass::Space CullPass::space_of(int draw) const {
  const Draw& item = draws_[draw];
  Space space{item.to_clip, {}, no_occluder, true};
  if (test_.kind == OcclusionTest::occluded_in_previous_frame) {
    const auto move = test_.previous->moves.find(draw - 1);
    const Transform now = scene_.placement(*scene_.instances.at(draw - 1));
    space.to_previous_clip =
        test_.previous->viewpoint.to_clip(move == test_.previous->moves.end() ? now : move->second.value_or(now));
  }
  if (test_.kind == OcclusionTest::far_or_small &&
      static_cast<double>(item.mesh->triangle_count()) > cheap_triangles_per_pixel * area_of(view_.size)) {
    const Box& box = item.mesh->vertices().box();
    const float front = std::max(min_over(box, item.to_clip[clip_depth]), view_.near_depth);
    space.min_reversed_z =
        view_.reversed_z(std::lerp(front, max_over(box, item.to_clip[clip_depth]), near_depth_fraction));
  }
  return space;
}

unsigned CullPass::find_occluded(const BoxArrays& boxes, unsigned candidates, const Space& space,
                                 ScreenBoxes& screen) const {
  if (test_.kind == OcclusionTest::nothing || candidates == 0 || is_full_) return 0;
  if (test_.kind == OcclusionTest::occluded_in_previous_frame) {
    kernels_.project(boxes, test_.previous->view, space.to_previous_clip, screen);
    const unsigned hidden = test_.occluders->find_occluded(screen, candidates);
    if (hidden != 0) kernels_.project(boxes, view_, space.to_clip, screen);
    return hidden;
  }
  kernels_.project(boxes, view_, space.to_clip, screen);
  if (test_.kind == OcclusionTest::behind_occluders) return test_.occluders->find_occluded(screen, candidates);

  unsigned deferred = 0;
  for (const int i : SetBits(candidates)) {
    const auto [pixels, nearest] = screen[i];
    const double area = area_of({pixels.right - pixels.left + 1, pixels.bottom - pixels.top + 1});
    if (space.is_meshlet ? nearest < space.min_reversed_z : area < min_occluder_coverage * area_of(view_.size))
      deferred |= 1u << i;
  }
  return deferred;
}

// The BVH has only the current box of an instance that has moved, and that box says nothing about the previous frame.
// Such an instance is tested in object space instead, with its previous transform.
bool CullPass::has_moved(int leaf) const {
  return test_.kind == OcclusionTest::occluded_in_previous_frame && test_.previous->moves.contains(bvh_.slot_of(leaf));
}

void CullPass::visit_node(const BvhItem& node, const Space& world, std::vector<BvhItem>& next,
                          CullResult& result) const {
  const std::span nodes = bvh_.children_of(node.level, node.index);
  BoxBatch batch;
  for (int i = 0; i < std::ssize(nodes); ++i) batch.set(i, seen_from(viewpoint_.eye(), nodes[i].box));
  ScreenBoxes screen;
  const unsigned inside = kernels_.in_view(batch.arrays(), Frustum(view_, world.to_clip));
  const unsigned occluded = find_occluded(batch.arrays(), inside, world, screen);

  for (int i = 0; i < std::ssize(nodes); ++i) {
    const BvhItem child{node.level - 1, node.index * bvh_width + i};
    if ((inside >> i & 1) == 0) {
      result.instances_outside += nodes[i].instances;
    } else if ((occluded >> i & 1) == 0 || (child.level == 0 && has_moved(child.index))) {
      next.push_back(child);
    } else {
      result.occludees.push_back({child, screen[i]});
    }
  }
}

void CullPass::visit_instance(int leaf, CullResult& result) const {
  const std::uint32_t slot = bvh_.slot_of(leaf);
  const Instance& instance = *scene_.instances.at(slot);
  Draw& draw = draws_[slot + 1] = viewpoint_.draw(scene_, instance);
  if (view_.lod_pixels > 0) select_lod(view_, draw);
  const MeshData& mesh = *draw.mesh;
  if (Frustum(view_, draw.to_clip).excludes(mesh.vertices().box())) {
    ++result.instances_outside;
    return;
  }
  if (mesh.meshlets().size() > max_meshlets_without_split && are_sub_boxes_occluded(leaf, draw, result)) return;

  const int count = static_cast<int>(mesh.meshlets().size());
  ++result.instances_drawn;
  result.meshlets_tested += count;
  for (int first = 0; first < count; first += MeshletRange::length) {
    MeshletRange& range = result.ranges.emplace_back(MeshletRange{static_cast<int>(slot + 1), first, {}});
    for (int group = 0; group < MeshletRange::groups; ++group)
      range.chosen[group] =
          (1u << std::clamp(count - first - group * MeshletRange::group_size, 0, MeshletRange::group_size)) - 1;
  }
}

bool CullPass::are_sub_boxes_occluded(int leaf, const Draw& draw, CullResult& result) const {
  if (test_.kind == OcclusionTest::nothing || test_.kind == OcclusionTest::far_or_small) return false;
  const BoxBatch sub_boxes(draw.mesh->vertices().box(), draw.to_clip);
  const unsigned inside = kernels_.in_view(sub_boxes.arrays(), Frustum(view_, draw.to_clip));
  ScreenBoxes screen;
  if (inside == 0 ||
      find_occluded(sub_boxes.arrays(), inside, space_of(static_cast<int>(bvh_.slot_of(leaf)) + 1), screen) != inside)
    return false;
  for (const int i : SetBits(inside)) result.occludees.push_back({{0, leaf}, screen[i]});
  return true;
}

void CullPass::cull_meshlets(MeshletRange range, CullResult& result) const {
  const Draw& draw = draws_[range.instance];
  const Frustum frustum(view_, draw.to_clip);
  const Space space = space_of(range.instance);
  for (int first = range.first; std::uint16_t & chosen : range.chosen) {
    if (chosen != 0) {
      const BoxArrays boxes = boxes_of(draw.mesh->meshlet_geometry(), first);
      const unsigned inside =
          chosen & kernels_.in_view(boxes, frustum) & kernels_.facing(draw.mesh->meshlet_geometry(), first, draw.eye);
      result.meshlets_outside += std::popcount(chosen & ~inside);
      ScreenBoxes screen;
      const unsigned occluded = find_occluded(boxes, inside, space, screen);
      for (const int i : SetBits(occluded))
        result.occludees.push_back({{BvhItem::meshlet_level, range.instance, first + i}, screen[i]});
      chosen = inside & ~occluded;
      result.meshlets_drawn += std::popcount(chosen);
    }
    first += MeshletRange::group_size;
  }
  if (range.chosen != decltype(range.chosen){}) result.ranges.push_back(range);
}

}  // namespace tessera
