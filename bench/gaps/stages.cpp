#include "stages.h"

#include <algorithm>

#include "core/batch.h"
#include "raster/bins.h"
#include "scene/access.h"
#include "scene/scene_data.h"
#include "scene/snapshot.h"

namespace tessera::gaps {
namespace {

// The vertex size and the number of texture lookups, averaged over the scene's triangles.
struct SceneAverages {
  explicit SceneAverages(const Scene& scene) {
    const SceneData& data = detail::Access::read(scene);
    double triangles = 0;
    for (const InstanceId id : scene.instances()) {
      const Instance& instance = data.instances[id];
      const MeshData& mesh = data.mesh_of(instance);
      const auto weight = static_cast<double>(mesh.triangle_count());
      triangles += weight;
      vertex_bytes += weight * mesh.vertices().layout().stride * sizeof(float);
      lookups += weight * static_cast<double>(data.material_of(instance).textures.size());
    }
    vertex_bytes /= std::max(triangles, 1.0);
    lookups /= std::max(triangles, 1.0);
  }

  double vertex_bytes = 0, lookups = 0;
};

// The bytes of one sample in a stage's input or output.
constexpr double visibility_bytes = 1.0 * sizeof(CellSamples) / pixels_per_cell;
constexpr double ray_bytes = 8 * sizeof(float), radiance_bytes = 4 * sizeof(float);
constexpr double surface_bytes = 1.0 * sizeof(GBuffer) / batch_capacity;

// A trilinear lookup loads two rows of two mip levels. It brings roughly two new texels of 8 bytes into the cache.
constexpr double lookup_bytes = 4 * access_bytes, new_texel_bytes = 16;

}  // namespace

std::vector<Routine> stages_of(const Scene& scene, const Stats& stats) {
  using enum Direction;
  using enum Pattern;
  const SceneAverages averages(scene);
  const auto samples = static_cast<double>(stats.samples_shaded), pixels = static_cast<double>(stats.pixels_sampled),
             binned = static_cast<double>(stats.triangles_binned);
  const auto tested = [](const CullCounts& counts) {
    return static_cast<double>(counts.drawn + counts.outside + counts.occluded);
  };

  const double bounds = (tested(stats.instances) + tested(stats.clusters)) * 10 * sizeof(float),
               draws = static_cast<double>(stats.instances.drawn) * sizeof(Draw),
               // A triangle has three corners and an index, and most meshlets have all the vertices that they can hold.
      meshlets = static_cast<double>(stats.triangles_drawn * (3 + sizeof(int)) +
                                     stats.clusters.drawn * (sizeof(Meshlet) + meshlet_vertices * sizeof(Xyz))),
               packets = binned * static_cast<double>(field::count * sizeof(int)),
               vertices = std::min(binned, samples) * 3 * averages.vertex_bytes,
               texels = samples * averages.lookups * new_texel_bytes, image = pixels * sizeof(Rgba8);

  // Data that is read once per frame has the whole frame as its working set. Tile and block buffers are reused sooner.
  const double frame = bounds + draws + meshlets + packets + vertices + texels + image;
  const double tile = visibility_bytes * tile_size * tile_size;
  const double block = (ray_bytes + surface_bytes + radiance_bytes) * block_pixels;

  // The first access to a cache line has the frame's working set, and later accesses hit the cache.
  const Timings& ms = stats.ms;
  return {{"cull", ms.cull, {{"bounds", read, blocked, bounds, frame}, {"draws", write, blocked, draws, frame}}},
          {"set-up",
           ms.setup,
           {{"meshlets", read, blocked, meshlets, frame}, {"packets", write, sequential, packets, frame}}},
          {"raster",
           ms.raster,
           {{"packets", read, blocked, packets, frame},
            {"cleared cells", write, sequential, pixels * visibility_bytes, tile},
            {"tested cells", read, blocked, (samples + binned * pixels_per_cell) * visibility_bytes, tile},
            {"drawn cells", write, blocked, (samples + binned * pixels_per_cell) * visibility_bytes, tile}}},
          {"resolve",
           ms.resolve,
           {{"cells", read, blocked, samples * visibility_bytes, tile},
            {"vertices", read, gathered, vertices, frame},
            {"new texels", read, blocked, texels, frame},
            {"texels", read, gathered, samples * averages.lookups * lookup_bytes, block},
            {"G-buffer", write, sequential, samples * (ray_bytes + surface_bytes), block}}},
          {"light",
           ms.light,
           {{"G-buffer", read, sequential, samples * (ray_bytes + surface_bytes), block},
            {"radiance", write, sequential, samples * radiance_bytes, block}}},
          {"encode",
           ms.encode,
           {{"radiance", read, sequential, samples * radiance_bytes, block}, {"image", write, blocked, image, frame}}}};
}

}  // namespace tessera::gaps
