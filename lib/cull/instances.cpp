#include "cull/instances.h"

#include <algorithm>
#include <limits>
#include <mutex>

#include "core/threads.h"
#include "cull/frustum.h"

namespace tessera {
namespace {

// Enough for a task to outweigh the lock that it takes at its end.
constexpr std::size_t instances_per_task = 256;

// Reversed depth is equally precise at any near depth, so this can be tiny. It only has to stay well above the
// rounding of vertices, or a floor seen edge-on would spread over the picture.
class NearDepth {
 public:
  // `depth` is that of an instance's far end.
  void add(float depth) {
    greatest_ = std::max(greatest_, depth);
    if (depth > 0) least_ = std::min(least_, depth);
  }
  void add(const NearDepth& other) {
    greatest_ = std::max(greatest_, other.greatest_);
    least_ = std::min(least_, other.least_);
  }

  // The second bound keeps a vast backdrop from cutting into a small thing close by.
  [[nodiscard]] float get() const { return std::max(std::min(1e-6f * greatest_, 1e-2f * least_), 1e-30f); }

 private:
  float greatest_ = 0, least_ = std::numeric_limits<float>::max();
};

}  // namespace

void cull_instances(const SceneData& scene, const Viewpoint& viewpoint, bool for_rays, Snapshot& snapshot,
                    std::vector<int>& in_view, Stats& stats) {
  const std::size_t slots = scene.instances.end();
  if (snapshot.draws.size() <= slots) snapshot.draws = Buffer<Draw>(slots + slots / 2 + 1);
  in_view.clear();
  NearDepth near_depth;
  std::mutex mutex;

  parallel_for(slots, instances_per_task, [&](std::size_t begin, std::size_t end) {
    std::array<int, instances_per_task> seen;
    std::size_t seen_count = 0, culled = 0, triangles_culled = 0;
    NearDepth seen_depths;
    for (std::size_t slot = begin; slot < end; ++slot) {
      const Instance* instance = scene.instances.at(slot);
      if (instance == nullptr || !instance->visible) continue;
      const MeshData& mesh = scene.mesh_of(*instance);
      const Box& box = mesh.vertices().box();
      const Transform placement = scene.placement(*instance);
      const Matrix<4> to_clip = viewpoint.to_clip(placement);
      const bool outside = box.half_size[0] < 0 || Frustum(snapshot.view, to_clip).excludes(box);
      if (for_rays || !outside)
        snapshot.draws[slot + 1] = viewpoint.draw(mesh, scene.material_of(*instance), placement);
      if (outside) {
        ++culled;
        triangles_culled += mesh.triangle_count();
        continue;
      }
      seen[seen_count++] = static_cast<int>(slot + 1);
      seen_depths.add(greatest_over(box, to_clip[clip_depth]));
    }

    const std::lock_guard lock(mutex);
    in_view.insert(in_view.end(), seen.begin(), seen.begin() + seen_count);
    near_depth.add(seen_depths);
    stats.instances_culled += culled;
    stats.triangles_culled += triangles_culled;
  });

  stats.instances_drawn = in_view.size();
  if (snapshot.view.perspective && snapshot.view.near_depth == 0) snapshot.view.near_depth = near_depth.get();
}

}  // namespace tessera
