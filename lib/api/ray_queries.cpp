#include "api/ray_queries.h"

#include <algorithm>
#include <array>
#include <limits>

#include "core/check.h"
#include "core/threads.h"
#include "scene/viewpoint.h"

namespace tessera {
namespace {

// This many rays outweigh the cost of starting a task, and still fit on the stack.
constexpr std::size_t rays_per_task = 256;

PlainRay plain_ray(const Ray& ray, std::size_t number, const Vec3& tracer_origin) {
  constexpr double farthest = 1e17;  // Embree accepts coordinates up to about 1e18.
  const Vec3 origin = ray.origin - tracer_origin;
  require(origin.allFinite() && origin.cwiseAbs().maxCoeff() <= farthest, "ray ", number,
          ": its origin must be finite, and within ", farthest, " of the scene");
  require(ray.direction.allFinite() && !ray.direction.isZero(0), "ray ", number,
          ": its direction must be finite and not zero");
  require(ray.min_distance >= 0 && ray.max_distance >= ray.min_distance, "ray ", number,
          ": its distances must be 0 <= min <= max, but are ", ray.min_distance, " and ", ray.max_distance);
  const auto narrow = [](double distance) {
    return static_cast<float>(std::min<double>(distance, std::numeric_limits<float>::max()));
  };
  return {plain(origin), narrow(ray.min_distance), plain(ray.direction.stableNormalized()), narrow(ray.max_distance)};
}

}  // namespace

RayQueries::RayQueries(const RayQueryKernels& kernels, LazyTracer& tracer, const SceneData& scene)
    : kernels_(kernels), scene_(scene), bvh_(tracer.bvh_for(scene)) {
  scene.prepare_textures(TextureUse::alpha);
}

void RayQueries::for_each_chunk(std::span<const Ray> rays, const auto& trace) const {
  const TracedScene traced = bvh_.seen_from(bvh_.origin);
  parallel_for(rays.size(), rays_per_task, [&](std::size_t begin, std::size_t end) {
    std::array<PlainRay, rays_per_task> chunk;
    for (std::size_t i = begin; i < end; ++i) chunk[i - begin] = plain_ray(rays[i], i, bvh_.origin);
    trace(traced, std::span(chunk).first(end - begin), begin);
  });
}

// The position is interpolated from the vertices in doubles, so it lies on the triangle however long the ray is.
RayHit RayQueries::to_ray_hit(const PlainHit& hit) const {
  if (hit.instance == no_instance) return {};
  const std::array<Vec3, 3> corners = scene_.corners(*scene_.instances.at(hit.instance - 1), hit.triangle);
  const float second = std::clamp(hit.second, 0.0f, 1.0f), third = std::clamp(hit.third, 0.0f, 1 - second);
  return {.instance = scene_.instances.id_at(hit.instance - 1),
          .triangle = static_cast<std::uint32_t>(hit.triangle) + 1,
          .distance = hit.distance,
          .position = corners[0] + (corners[1] - corners[0]) * second + (corners[2] - corners[0]) * third,
          .barycentric = {1 - second - third, second, third}};
}

RayHit RayQueries::pick(InstanceBvh& bvh, const Camera& camera, Size size, Point pixel) const {
  const Viewpoint viewpoint(camera, size);
  bvh.update(scene_);
  const Snapshot snapshot{Appearance{}, bvh.fit_view(scene_, viewpoint, 1)};
  DrawTable draws;
  fill_all_draws(scene_, viewpoint, draws);
  RayHit hit = to_ray_hit(kernels_.pick(snapshot, draws, bvh_.seen_from(camera.pose().translation()), pixel));
  if (hit && snapshot.view.perspective) hit.distance = (hit.position - camera.pose().translation()).norm();
  return hit;
}

std::vector<RayHit> RayQueries::intersect(std::span<const Ray> rays, Faces faces) const {
  std::vector<RayHit> hits(rays.size());
  for_each_chunk(rays, [&](const TracedScene& traced, std::span<const PlainRay> chunk, std::size_t first) {
    std::array<PlainHit, rays_per_task> found;
    kernels_.intersect(traced, chunk, faces == Faces::both, found.data());
    for (std::size_t i = 0; i < chunk.size(); ++i) hits[first + i] = to_ray_hit(found[i]);
  });
  return hits;
}

std::vector<bool> RayQueries::occluded(std::span<const Ray> rays) const {
  std::vector<std::uint8_t> stopped(rays.size());
  for_each_chunk(rays, [&](const TracedScene& traced, std::span<const PlainRay> chunk, std::size_t first) {
    kernels_.occlude(traced, chunk, &stopped[first]);
  });
  return {stopped.begin(), stopped.end()};
}

}  // namespace tessera
