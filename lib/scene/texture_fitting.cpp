// `Scene::fit_textures`: measures how many texels of each map fall into a pixel, and reduces the textures to match.
#include <tessera/scene.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>

#include "core/check.h"
#include "scene/bulk.h"
#include "scene/texture_reduction.h"

namespace tessera {
namespace {

// This fraction of a material's area may lose detail. Models have hidden sides and plain parts with few texels, for
// which the whole texture would keep its size.
constexpr double neglected_area = 0.25;

// The measure is that of a surface which faces the camera at the nearest point of the bounds, and it is rounded down
// twice. So the mip level that a typical pixel reads is this much higher. More saves memory, and blurs.
constexpr double level_bias = 0.9;

// A mask counts as minified from this many texels for each pixel, since slanted surfaces have more.
constexpr double minified_texels = 0.7;

// Larger scenes are sampled, so that the time stays bounded.
constexpr std::size_t max_measured_triangles = 1 << 21;

// The area of a material's surfaces, by the logarithm of the distance in UV space that a pixel spans on them.
class UvDensities {
 public:
  void add(double uv_per_pixel, double area) {
    if (!std::isfinite(area) || std::isnan(uv_per_pixel)) return;
    areas_[static_cast<int>(std::clamp((std::log2(uv_per_pixel) - lowest) * bins_per_octave, 0.0, bins - 1.0))] += area;
  }

  // Returns a density that all but `fraction` of the area exceeds.
  [[nodiscard]] double quantile(double fraction) const {
    double left = fraction * std::accumulate(areas_.begin(), areas_.end(), 0.0);
    int bin = 0;
    for (; bin < bins - 1 && areas_[bin] < left; ++bin) left -= areas_[bin];
    return std::exp2(static_cast<double>(bin) / bins_per_octave + lowest);
  }

 private:
  static constexpr int lowest = -20, bins_per_octave = 4, bins = 24 * bins_per_octave;
  std::array<double, bins> areas_{};
};

struct MaterialUse {
  std::array<UvDensities, 2> uv_sets;
  bool has_vertex_alpha = false;
};

// Returns the smallest size of a pixel in scene units, anywhere in `bounds`.
double smallest_pixel(const Bounds& bounds, const Camera& camera, Size size) {
  const Intrinsics lens = camera.intrinsics(size);
  const double distance = bounds.exteriorDistance(Vec3(camera.pose().translation()));
  return (camera.projection() == Projection::orthographic ? 1 : distance) / std::max(lens.fx, lens.fy);
}

Eigen::Vector2d uv_of(const Vertices& vertices, std::uint32_t vertex, int set) {
  const Vertices::Layout& layout = vertices.layout();
  const float* values = vertices.data() + std::size_t{vertex} * layout.stride;
  if (set == 0) return layout.has_uv0 ? Eigen::Vector2d(values[3], values[layout.normal + 3]) : Eigen::Vector2d::Zero();
  return layout.uv1 != Vertices::absent ? Eigen::Vector2d(values[layout.uv1], values[layout.uv1 + 1])
                                        : Eigen::Vector2d::Zero();
}

// Returns the UV distance for each unit of length on a triangle, in the direction in which it is least. That is the
// smaller singular value of the Jacobian. `a` and `b` are two edges, and `uv_a` and `uv_b` the same in UV space.
double least_uv_rate(const Vec3& a, const Vec3& b, const Eigen::Vector2d& uv_a, const Eigen::Vector2d& uv_b) {
  const double area2 = a.cross(b).squaredNorm();
  const double product2 = std::pow(uv_a.x() * uv_b.y() - uv_a.y() * uv_b.x(), 2) / area2,
               sum2 = (uv_a.squaredNorm() * b.squaredNorm() + uv_b.squaredNorm() * a.squaredNorm() -
                       2 * uv_a.dot(uv_b) * a.dot(b)) /
                      area2;
  return product2 > 0 ? std::sqrt(2 * product2 / (sum2 + std::sqrt(std::max(sum2 * sum2 - 4 * product2, 0.0)))) : 0;
}

void measure_triangle(const SceneData& scene, const Instance& instance, std::size_t triangle, double pixel,
                      MaterialUse& use) {
  const MeshData& mesh = scene.mesh_of(instance);
  const Vertices& vertices = mesh.vertices();
  const std::span corners = mesh.indices().subspan(3 * triangle, 3);
  const auto edge = [&](int k) -> Vec3 {
    const Xyz from = vertices.position(corners[0]), to = vertices.position(corners[k]);
    return instance.transform.linear() * Vec3(to[0] - from[0], to[1] - from[1], to[2] - from[2]);
  };
  const Vec3 a = edge(1), b = edge(2);
  for (int set = 0; set < 2; ++set) {
    if (!scene.material_of(instance).reads_uv_set[set]) continue;
    const auto uv_edge = [&](int k) -> Eigen::Vector2d {
      return uv_of(vertices, corners[k], set) - uv_of(vertices, corners[0], set);
    };
    use.uv_sets[set].add(pixel * least_uv_rate(a, b, uv_edge(1), uv_edge(2)), a.cross(b).norm());
  }
  if (const int color = vertices.layout().color; color != Vertices::absent)
    use.has_vertex_alpha |= vertices.data()[std::size_t{corners[0]} * vertices.layout().stride + color + 3] < 1;
}

// Hidden instances count too, since an animation may show them.
std::map<MaterialId, MaterialUse> measure_materials(const SceneData& scene, std::size_t triangles, double pixel) {
  std::map<MaterialId, MaterialUse> uses;
  const std::size_t step = triangles / max_measured_triangles + 1;
  for (const InstanceId id : scene.instances.ids()) {
    const Instance& instance = scene.instances[id];
    check_interrupt();
    if (!instance.material || scene.material_of(instance).reads_uv_set == std::array{false, false}) continue;
    MaterialUse& use = uses[instance.material];
    for (std::size_t triangle = 0; triangle < scene.mesh_of(instance).triangle_count(); triangle += step)
      measure_triangle(scene, instance, triangle, pixel, use);
  }
  return uses;
}

TextureDemand demand_for(const MaterialUse& use, const Map& map, const SourceImage& image) {
  const Size size = image.size;
  const UvDensities& densities = use.uv_sets[map.uv_set];
  const double texels = std::min(size.width, size.height) *
                        static_cast<double>(std::min(std::abs(map.transform.scale_u), std::abs(map.transform.scale_v)));
  const double level = std::log2(texels * densities.quantile(neglected_area)) + level_bias;
  return {static_cast<int>(std::clamp(level, 0.0, Mipmap::max_levels - 1.0)),
          !use.has_vertex_alpha && (image.is_reduced || texels * densities.quantile(0.5) >= minified_texels)};
}

void drop_maps_of_unused_materials(Scene& scene) {
  for (const MaterialId id : scene.materials()) {
    if (detail::Access::read(scene).materials.users(id) > 0) continue;
    Material material = scene.get(id);
    for (const auto member : map_members) material.*member = {};
    scene.replace(id, material);
  }
}

}  // namespace

void Scene::fit_textures(std::span<const Camera> cameras, Size size) {
  require(size.width > 0 && size.height > 0, "textures cannot be fitted to a size of ", size.width, "x", size.height);
  require(!cameras.empty(), "textures cannot be fitted without a camera");
  const Bounds box = bulk_bounds(*this);
  if (box.isEmpty()) return;
  translate_bad_alloc([&] {
    double pixel = std::numeric_limits<double>::infinity();
    for (const Camera& camera : cameras) pixel = std::min(pixel, smallest_pixel(box, camera, size));
    const auto uses = measure_materials(read(), primitives_of(counts()), pixel);

    Scene fitted = *this;
    drop_maps_of_unused_materials(fitted);
    reduce_textures(fitted, [&](MaterialId material, const Map& map, const SourceImage& image) {
      const auto use = uses.find(material);
      return use == uses.end() ? TextureDemand{} : demand_for(use->second, map, image);
    });
    *this = std::move(fitted);
  });
}

}  // namespace tessera
