#include "cull/cull_pass.h"

#include <algorithm>
#include <bit>
#include <mutex>

#include "core/threads.h"

namespace tessera {
namespace {

// A mesh with more clusters is first tested as 16 pieces of its box, which is loose as a whole.
constexpr std::size_t many_clusters = 64;

// With no past frame, the occluders are the instances whose boxes cover this share of the frame. Of those that have
// more triangles for each pixel of the frame than `cheap_triangles`, only this share of their depth is taken.
constexpr double large_share = 1.0 / 256, cheap_triangles = 1.0 / 64;
constexpr float near_share = 0.3f;

void make_room_for_draws(const SceneData& scene, Snapshot& snapshot) {
  const std::size_t slots = scene.instances.end();
  if (snapshot.draws.size() <= slots) snapshot.draws = Buffer<Draw>(slots + slots / 2 + 1);
}

// Calls `visit(item, next, findings)` on all items in parallel, and gathers what it adds to those two.
template <class Item>
void visit_all(const std::vector<Item>& items, std::size_t grain, std::vector<Part>& next, Findings& findings,
               const auto& visit) {
  std::mutex mutex;
  parallel_for(items.size(), grain, [&](std::size_t begin, std::size_t end) {
    std::vector<Part> own_next;
    Findings own;
    for (std::size_t i = begin; i < end; ++i) visit(items[i], own_next, own);
    const std::lock_guard lock(mutex);
    next.insert(next.end(), own_next.begin(), own_next.end());
    findings.add(own);
  });
}

void add_cluster(const Part& part, std::vector<ClusterRange>& ranges) {
  const int first = part.cluster / ClusterRange::length * ClusterRange::length;
  if (ranges.empty() || ranges.back().instance != part.index || ranges.back().first != first)
    ranges.push_back({part.index, first, {}});
  ranges.back().chosen[(part.cluster - first) / children] |= 1u << part.cluster % children;
}

}  // namespace

void Findings::add(const Findings& more) {
  ranges.insert(ranges.end(), more.ranges.begin(), more.ranges.end());
  suspects.insert(suspects.end(), more.suspects.begin(), more.suspects.end());
  for (const auto count : {&Findings::instances_drawn, &Findings::instances_outside, &Findings::clusters_met,
                           &Findings::clusters_drawn, &Findings::clusters_outside}) {
    this->*count += more.*count;
  }
}

Survey::Survey(const CullKernels& kernels, const SceneData& scene, const InstanceTree& tree, const Viewpoint& viewpoint,
               Snapshot& snapshot, Sifting sifting)
    : kernels_(kernels), scene_(scene), tree_(tree), viewpoint_(viewpoint), snapshot_(snapshot), sifting_(sifting) {
  make_room_for_draws(scene, snapshot);
}

Findings Survey::run(std::span<const Part> parts) const {
  constexpr std::size_t groups_per_task = 16, instances_per_task = 128, ranges_per_task = 32;
  const Space world = world_space();
  Findings findings;
  std::vector<Part> open, next;
  for (int level = tree_.top(); level >= 0; --level) {
    open = std::exchange(next, {});
    std::ranges::copy(std::ranges::equal_range(parts, level, {}, &Part::level), std::back_inserter(open));
    visit_all(open, level > 0 ? groups_per_task : instances_per_task, next, findings,
              [&](const Part& part, std::vector<Part>& below, Findings& own) {
                level > 0 ? open_group(part, world, below, own) : open_instance(part.index, own);
              });
  }

  std::vector<ClusterRange> ranges = std::exchange(findings.ranges, {});
  for (const Part& part : std::ranges::equal_range(parts, Part::cluster_level, {}, &Part::level))
    add_cluster(part, ranges);
  visit_all(ranges, ranges_per_task, next, findings,
            [&](const ClusterRange& range, std::vector<Part>&, Findings& own) { sift_clusters(range, own); });
  return findings;
}

Survey::Space Survey::world_space() const {
  return {snapshot_.view.to_clip,
          sifting_.past != nullptr ? sifting_.past->viewpoint.to_clip(viewpoint_.from_eye()) : Matrix<4>{}, 0, false};
}

Survey::Space Survey::space_of(int draw) const {
  const Draw& item = snapshot_.draws[draw];
  const View& view = snapshot_.view;
  Space space{item.to_clip, {}, open_patch, true};
  if (sifting_.kind == Sifting::hidden_before) {
    const auto move = sifting_.past->moves.find(draw - 1);
    const Transform now = scene_.placement(*scene_.instances.at(draw - 1));
    space.to_past_clip =
        sifting_.past->viewpoint.to_clip(move == sifting_.past->moves.end() ? now : move->second.value_or(now));
  }
  if (sifting_.kind == Sifting::far_or_small &&
      static_cast<double>(item.mesh->triangle_count()) > cheap_triangles * area_of(view.size)) {
    const Box& box = item.mesh->vertices().box();
    const float front = std::max(least_over(box, item.to_clip[clip_depth]), view.near_depth);
    space.least_nearness = view.nearness(std::lerp(front, greatest_over(box, item.to_clip[clip_depth]), near_share));
  }
  return space;
}

unsigned Survey::sift(const BoxArrays& boxes, unsigned candidates, const Space& space, ScreenBoxes& screen) const {
  if (sifting_.kind == Sifting::nothing || candidates == 0) return 0;
  if (sifting_.kind == Sifting::hidden_before) {
    kernels_.project(boxes, sifting_.past->view, space.to_past_clip, screen);
    const unsigned hidden = sifting_.occluders->hide(screen, candidates);
    if (hidden != 0) kernels_.project(boxes, snapshot_.view, space.to_clip, screen);
    return hidden;
  }
  kernels_.project(boxes, snapshot_.view, space.to_clip, screen);
  if (sifting_.kind == Sifting::behind_occluders) return sifting_.occluders->hide(screen, candidates);

  unsigned minor = 0;
  for (const int i : SetBits(candidates)) {
    const auto [pixels, nearest] = screen[i];
    const double area = area_of({pixels.right - pixels.left + 1, pixels.bottom - pixels.top + 1});
    if (space.is_cluster ? nearest < space.least_nearness : area < large_share * area_of(snapshot_.view.size))
      minor |= 1u << i;
  }
  return minor;
}

// Its box in the tree is not where the past frame saw it, so only its clusters can be asked.
bool Survey::has_moved(int leaf) const {
  return sifting_.kind == Sifting::hidden_before && sifting_.past->moves.contains(tree_.slot_of(leaf));
}

void Survey::open_group(const Part& group, const Space& world, std::vector<Part>& next, Findings& findings) const {
  const std::span nodes = tree_.children_of(group.level, group.index);
  BoxBatch batch;
  for (int i = 0; i < std::ssize(nodes); ++i) batch.set(i, seen_from(viewpoint_.eye(), nodes[i].box));
  ScreenBoxes screen;
  const unsigned inside = kernels_.in_view(batch.arrays(), Frustum(snapshot_.view, world.to_clip));
  const unsigned left_out = sift(batch.arrays(), inside, world, screen);

  for (int i = 0; i < std::ssize(nodes); ++i) {
    const Part child{group.level - 1, group.index * children + i};
    if ((inside >> i & 1) == 0) {
      findings.instances_outside += nodes[i].instances;
    } else if ((left_out >> i & 1) == 0 || (child.level == 0 && has_moved(child.index))) {
      next.push_back(child);
    } else {
      findings.suspects.push_back({child, screen[i]});
    }
  }
}

void Survey::open_instance(int leaf, Findings& findings) const {
  const std::uint32_t slot = tree_.slot_of(leaf);
  const Instance& instance = *scene_.instances.at(slot);
  const MeshData& mesh = scene_.mesh_of(instance);
  const Draw& draw = snapshot_.draws[slot + 1] = viewpoint_.draw(scene_, instance);
  if (Frustum(snapshot_.view, draw.to_clip).excludes(mesh.vertices().box())) {
    ++findings.instances_outside;
    return;
  }
  if (mesh.clusters().size() > many_clusters && sift_in_pieces(leaf, draw, findings)) return;

  const int count = static_cast<int>(mesh.clusters().size());
  ++findings.instances_drawn;
  findings.clusters_met += count;
  for (int first = 0; first < count; first += ClusterRange::length) {
    ClusterRange& range = findings.ranges.emplace_back(ClusterRange{static_cast<int>(slot + 1), first, {}});
    for (int group = 0; group < ClusterRange::groups; ++group)
      range.chosen[group] = (1u << std::clamp(count - first - group * children, 0, children)) - 1;
  }
}

bool Survey::sift_in_pieces(int leaf, const Draw& draw, Findings& findings) const {
  if (sifting_.kind == Sifting::nothing || sifting_.kind == Sifting::far_or_small) return false;
  const BoxBatch pieces(draw.mesh->vertices().box(), draw.to_clip);
  const unsigned inside = kernels_.in_view(pieces.arrays(), Frustum(snapshot_.view, draw.to_clip));
  ScreenBoxes screen;
  if (inside == 0 ||
      sift(pieces.arrays(), inside, space_of(static_cast<int>(tree_.slot_of(leaf)) + 1), screen) != inside)
    return false;
  for (const int i : SetBits(inside)) findings.suspects.push_back({{0, leaf}, screen[i]});
  return true;
}

void Survey::sift_clusters(ClusterRange range, Findings& findings) const {
  const Draw& draw = snapshot_.draws[range.instance];
  const Frustum frustum(snapshot_.view, draw.to_clip);
  const Space space = space_of(range.instance);
  for (int first = range.first; std::uint16_t & chosen : range.chosen) {
    if (chosen != 0) {
      const BoxArrays boxes = boxes_of(draw.mesh->shapes(), first);
      const unsigned inside =
          chosen & kernels_.in_view(boxes, frustum) & kernels_.facing(draw.mesh->shapes(), first, draw.eye);
      findings.clusters_outside += std::popcount(chosen & ~inside);
      ScreenBoxes screen;
      const unsigned left_out = sift(boxes, inside, space, screen);
      for (const int i : SetBits(left_out))
        findings.suspects.push_back({{Part::cluster_level, range.instance, first + i}, screen[i]});
      chosen = inside & ~left_out;
      findings.clusters_drawn += std::popcount(chosen);
    }
    first += children;
  }
  if (range.chosen != decltype(range.chosen){}) findings.ranges.push_back(range);
}

void fill_all_draws(const SceneData& scene, const Viewpoint& viewpoint, Snapshot& snapshot) {
  constexpr std::size_t instances_per_task = 256;
  make_room_for_draws(scene, snapshot);
  parallel_for(scene.instances.end(), instances_per_task, [&](std::size_t begin, std::size_t end) {
    for (std::size_t slot = begin; slot < end; ++slot) {
      const Instance* instance = scene.instances.at(slot);
      if (instance == nullptr || !instance->visible) continue;
      snapshot.draws[slot + 1] = viewpoint.draw(scene, *instance);
    }
  });
}

}  // namespace tessera
