#include "api/ray_queries.h"

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

#include "core/check.h"
#include "core/threads.h"
#include "scene/viewpoint.h"

namespace tessera {
namespace {

// This many rays outweigh the cost of starting a task, and still fit on the stack.
constexpr std::size_t rays_per_task = 256;
static_assert(rays_per_task <= block_pixels);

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

void check_ray_count(std::size_t size, std::size_t rays, const char* name) {
  require(size == rays, "there are ", rays, " rays, but the span of ", name, " has ", size, " elements");
}

void check_ray_counts(const RayHitView& view, std::size_t rays) {
  for (const auto& [size, name] : {std::pair{view.distances.size(), "distances"},
                                   {view.positions.size(), "positions"},
                                   {view.normals.size(), "normals"},
                                   {view.instance_ids.size(), "instance_ids"},
                                   {view.triangle_ids.size(), "triangle_ids"},
                                   {view.labels.size(), "labels"},
                                   {view.base_color.size(), "base_color"},
                                   {view.barycentrics.size(), "barycentrics"}}) {
    if (size != 0) check_ray_count(size, rays, name);
  }
}

std::array<float, 3> barycentrics_of(const PlainHit& hit) {
  const float second = std::clamp(hit.second, 0.0f, 1.0f), third = std::clamp(hit.third, 0.0f, 1 - second);
  return {1 - second - third, second, third};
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

void RayQueries::for_each_traced_chunk(std::span<const Ray> rays, Faces faces, const auto& take) const {
  for_each_chunk(rays, [&](const TracedScene& traced, std::span<const PlainRay> chunk, std::size_t first) {
    std::array<PlainHit, rays_per_task> found;
    kernels_.intersect(traced, chunk, faces == Faces::both, found.data());
    take(chunk, std::span(found).first(chunk.size()), first);
  });
}

// The position is interpolated from the vertices in doubles, so it lies on the triangle however long the ray is.
RayHit RayQueries::to_ray_hit(const PlainHit& hit) const {
  if (hit.instance == no_instance) return {};
  const std::array<Vec3, 3> corners = scene_.corners(*scene_.instances.at(hit.instance - 1), hit.triangle);
  const auto [first, second, third] = barycentrics_of(hit);
  return {.instance = scene_.instances.id_at(hit.instance - 1),
          .triangle = static_cast<std::uint32_t>(hit.triangle) + 1,
          .distance = hit.distance,
          .position = corners[0] + (corners[1] - corners[0]) * second + (corners[2] - corners[0]) * third,
          .barycentric = {first, second, third}};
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
  for_each_traced_chunk(rays, faces, [&](auto /*chunk*/, std::span<const PlainHit> found, std::size_t first) {
    for (std::size_t i = 0; i < found.size(); ++i) hits[first + i] = to_ray_hit(found[i]);
  });
  return hits;
}

void RayQueries::intersect(std::span<const Ray> rays, Faces faces, const RayHitView& view) const {
  check_ray_counts(view, rays.size());
  if (!view.base_color.empty()) scene_.prepare_textures(TextureUse::core);
  for_each_traced_chunk(rays, faces, [&](std::span<const PlainRay> chunk, std::span<PlainHit> hits, std::size_t first) {
    write_geometry(hits, view, first);
    if (!view.normals.empty() || !view.base_color.empty()) write_surfaces(chunk, hits, view, first);
  });
}

void RayQueries::write_geometry(std::span<const PlainHit> hits, const RayHitView& view, std::size_t first) const {
  const auto write = [&]<class Value>(std::span<Value> to, const auto& value_of) {
    if (to.empty()) return;
    for (std::size_t i = 0; i < hits.size(); ++i)
      to[first + i] = hits[i].instance != no_instance ? static_cast<Value>(value_of(hits[i])) : Value{};
  };
  write(view.distances, [](const PlainHit& hit) { return hit.distance; });
  write(view.instance_ids, [](const PlainHit& hit) { return hit.instance; });
  write(view.triangle_ids, [](const PlainHit& hit) { return hit.triangle + 1; });
  write(view.labels, [&](const PlainHit& hit) { return scene_.instances.at(hit.instance - 1)->label; });
  write(view.barycentrics, barycentrics_of);
  write(view.positions, [&](const PlainHit& hit) {
    const Vec3 position = to_ray_hit(hit).position;
    return XyzDouble{position.x(), position.y(), position.z()};
  });
}

// Only the instances that the chunk has hit get a draw, so that the cost does not grow with the scene. The hits'
// instances are replaced by the indices of their draws.
void RayQueries::write_surfaces(std::span<const PlainRay> rays, std::span<PlainHit> hits, const RayHitView& view,
                                std::size_t first) const {
  const Viewpoint from_origin(Camera::perspective(Transform(Eigen::Translation3d(bvh_.origin))), {1, 1});
  DrawTable draws;
  draws.reserve(hits.size());
  std::vector<int> instances{no_instance};
  for (PlainHit& hit : hits) {
    const std::size_t index = std::ranges::find(instances, hit.instance) - instances.begin();
    if (index == instances.size()) {
      instances.push_back(hit.instance);
      draws[index] = from_origin.draw(scene_, *scene_.instances.at(hit.instance - 1));
    }
    hit.instance = static_cast<int>(index);
  }
  kernels_.resolve(draws, rays, hits.data(), view.normals.empty() ? nullptr : &view.normals[first],
                   view.base_color.empty() ? nullptr : &view.base_color[first]);
}

std::vector<bool> RayQueries::occluded(std::span<const Ray> rays) const {
  std::vector<std::uint8_t> results(rays.size());
  occluded(rays, results);
  return {results.begin(), results.end()};
}

void RayQueries::occluded(std::span<const Ray> rays, std::span<std::uint8_t> results) const {
  check_ray_count(results.size(), rays.size(), "results");
  for_each_chunk(rays, [&](const TracedScene& traced, std::span<const PlainRay> chunk, std::size_t first) {
    kernels_.occlude(traced, chunk, &results[first]);
  });
}

}  // namespace tessera
