#include "api/ray_query_kernels.h"

#include <algorithm>
#include <memory>

#include "core/platform/flush_to_zero.h"
#include "passes/primary_rays.simd.h"
#include "shade/any_hit_filters.simd.h"
#include "shade/geometry/attributes.simd.h"

TESSERA_SIMD_BEGIN
namespace {

TESSERA_INLINE Segments segments_of(std::span<const PlainRay> rays) {
  const int size = static_cast<int>(rays.size());
  const Offsets offsets(min(lane_index(), size - 1) * static_cast<int>(sizeof(PlainRay) / sizeof(float)));
  const Float4 from = gather(&rays[0].origin, offsets), along = gather(&rays[0].direction, offsets);
  return {{xyz(from), xyz(along)}, from.w, along.w, first_lanes(size)};
}

TESSERA_INLINE void unpack_hits(const Hits& hits, std::span<PlainHit> to) {
  const auto instance = spill(hits.instance), triangle = spill(hits.triangle);
  std::array<std::array<float, lanes>, 3> values;
  store(Float3{hits.distance, hits.second, hits.third}, values, 0);
  for (std::size_t i = 0; i < to.size(); ++i)
    to[i] = {instance[i], triangle[i], values[0][i], values[1][i], values[2][i]};
}

PlainHit pick_pixel(const Snapshot& snapshot, const DrawTable& draws, const TracedScene& scene, Point pixel) {
  const FlushToZero flush;
  PlainHit hit{};
  unpack_hits(trace_primary_rays(snapshot, draws, scene, pixel.x, pixel.y, sample_pattern<1>[0], first_lanes(1),
                                 { blend_cutoff_for::half }),
              {&hit, 1});
  return hit;
}

void intersect_rays(const TracedScene& scene, std::span<const PlainRay> rays, bool both_faces, PlainHit* hits) {
  const FlushToZero flush;
  for (std::size_t at = 0; at < rays.size(); at += lanes) {
    const std::size_t size = std::min<std::size_t>(lanes, rays.size() - at);
    const BackFaces back_faces = both_faces ? BackFaces::all : BackFaces::none;
    unpack_hits(closest_hits(scene, segments_of(rays.subspan(at, size)), back_faces, AlphaFilter()), {hits + at, size});
  }
}

void occlude_rays(const TracedScene& scene, std::span<const PlainRay> rays, std::uint8_t* occluded) {
  const FlushToZero flush;
  for (std::size_t at = 0; at < rays.size(); at += lanes) {
    const std::size_t size = std::min<std::size_t>(lanes, rays.size() - at);
    const unsigned stopped =
        to_bits(transmittance(scene, segments_of(rays.subspan(at, size)), AlphaFilter()).x == 0.0f);
    for (std::size_t lane = 0; lane < size; ++lane) occluded[at + lane] = stopped >> lane & 1;
  }
}

// The rays have no differentials, which selects the finest mip level.
void fill_batch(std::span<const PlainRay> rays, const PlainHit* hits, SampleBatch& batch) {
  const int size = static_cast<int>(rays.size());
  batch.count = divide_up(size, lanes) * lanes;
  batch.differentials = {};
  batch.secondary = false;
  for (int at = 0; at < size; at += lanes) {
    const Segments segments = segments_of(rays.subspan(at, std::min(lanes, size - at)));
    store(segments.rays.origin, batch.origin, at);
    store(segments.rays.direction, batch.direction, at);
  }
  for (int i = 0; i < batch.count; ++i) {
    batch.instance[i] = i < size ? hits[i].instance : no_instance;
    batch.triangle[i] = i < size ? hits[i].triangle : 0;
  }
}

void resolve_ray_hits(const DrawTable& draws, std::span<const PlainRay> rays, const PlainHit* hits, Xyz* normals,
                      RgbaFloat* base_color) {
  const FlushToZero flush;
  const auto batch = std::make_unique_for_overwrite<SampleBatch>();
  const auto attributes = std::make_unique_for_overwrite<Attributes>();
  fill_batch(rays, hits, *batch);
  resolve_attributes(Snapshot{}, draws, *batch, {.material = base_color != nullptr, .back_faces = true}, *attributes);
  for (int i = 0; i < std::ssize(rays); ++i) {
    const bool is_hit = hits[i].instance != no_instance;
    if (normals != nullptr) normals[i] = is_hit ? sample_of(attributes->normal, i) : Xyz{};
    if (base_color != nullptr) base_color[i] = is_hit ? attributes->opaque_base_color(i) : RgbaFloat{};
  }
}

}  // namespace

extern const RayQueryKernels ray_query_kernels;
const RayQueryKernels ray_query_kernels{pick_pixel, intersect_rays, occlude_rays, resolve_ray_hits};

TESSERA_SIMD_END
