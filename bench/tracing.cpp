// Times building, updating and traversing Embree's BVHs, for instances that share one mesh or have their own.
#include <tessera/tessera.h>

#include <array>
#include <random>

#include "shapes.h"
#include "units.h"

namespace tessera::bench {
namespace {

// The instances share one mesh, or each has its own, or their own meshes are flattened into one BVH.
enum class Meshes { shared, own, flattened };

constexpr int overlapping_ring_sides = 20;

// Returns 1000 rings of 1600 triangles each that overlap each other.
Scene overlapping_rings(Meshes meshes) {
  std::mt19937 engine(1);
  std::uniform_real_distribution<double> random(-1, 1);
  const Shape shape = torus(overlapping_ring_sides);
  Scene scene;
  MeshId mesh;
  for (int i = 0; i < 1000; ++i) {
    if (i == 0 || meshes != Meshes::shared) mesh = scene.add(shape.mesh());
    Transform transform(Eigen::Translation3d(Eigen::Array3d{random(engine), random(engine), random(engine)} *
                                             Eigen::Array3d(15, 8, 4)));
    transform.rotate(Eigen::AngleAxisd(3 * random(engine), Vec3(1, random(engine), 0).normalized()));
    scene.add(Instance{.mesh = mesh, .transform = transform});
  }
  if (meshes == Meshes::flattened) scene.make_static();
  return scene;
}

void trace_one_ray(Renderer& renderer, const Scene& scene) {
  benchmark::DoNotOptimize(renderer.occluded(scene, std::array{Ray{}}));
}

void bvh_build(benchmark::State& state, Meshes meshes) {
  Renderer renderer;
  Scene scene;
  for ([[maybe_unused]] const auto iteration : state) {
    state.PauseTiming();
    scene = overlapping_rings(meshes);
    state.ResumeTiming();
    trace_one_ray(renderer, scene);
  }
}

// The first change is not timed, because it ends the flattening.
void time_change(benchmark::State& state, const Scene& scene, const auto& change) {
  Renderer renderer;
  trace_one_ray(renderer, scene);
  change();
  trace_one_ray(renderer, scene);
  for ([[maybe_unused]] const auto iteration : state) {
    change();
    trace_one_ray(renderer, scene);
  }
}

void bvh_move_one(benchmark::State& state, Meshes meshes) {
  Scene scene = overlapping_rings(meshes);
  const InstanceId moving = scene.instances()[0];
  double x = 0;
  time_change(state, scene, [&] { scene.set_transform(moving, Transform(Eigen::Translation3d(x += 1e-3, 0, 0))); });
}

void bvh_deform_one(benchmark::State& state, Meshes meshes) {
  Scene scene = overlapping_rings(meshes);
  const Shape shape = torus(overlapping_ring_sides);
  time_change(state, scene, [&] { scene.set_vertices(scene.meshes()[0], shape.positions); });
}

void camera_rays(benchmark::State& state, Meshes meshes) {
  const Scene scene = overlapping_rings(meshes);
  const Camera camera = Camera::perspective(look_at({0, 0, 22}, {0, 0, 0}));
  const Settings settings{.size = {1000, 500}, .mode = Mode::ray, .outputs = {.color = false, .depth = true}};
  Renderer renderer;
  Frame frame = renderer.render(scene, camera, settings);
  for ([[maybe_unused]] const auto iteration : state) renderer.render(scene, camera, settings, frame);
}

void incoherent_rays(benchmark::State& state, Meshes meshes) {
  const Scene scene = overlapping_rings(meshes);
  std::mt19937 engine(2);
  std::normal_distribution<double> random;
  std::vector<Ray> rays(100'000);
  for (Ray& ray : rays)
    ray = {Vec3::NullaryExpr([&] { return 3 * random(engine); }), Vec3::NullaryExpr([&] { return random(engine); })};
  Renderer renderer;
  trace_one_ray(renderer, scene);
  for ([[maybe_unused]] const auto iteration : state) benchmark::DoNotOptimize(renderer.intersect(scene, rays));
}

#define TESSERA_EACH_WAY(function)                                                \
  BENCHMARK_CAPTURE(function, instanced, Meshes::shared)->Apply(in_milliseconds); \
  BENCHMARK_CAPTURE(function, separate, Meshes::own)->Apply(in_milliseconds);     \
  BENCHMARK_CAPTURE(function, flattened, Meshes::flattened)->Apply(in_milliseconds)

TESSERA_EACH_WAY(bvh_build);
TESSERA_EACH_WAY(bvh_move_one);
TESSERA_EACH_WAY(bvh_deform_one);
TESSERA_EACH_WAY(camera_rays);
TESSERA_EACH_WAY(incoherent_rays);

}  // namespace
}  // namespace tessera::bench
