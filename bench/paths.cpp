// Compares the ray throughput of `Mode::path` with bare Embree. The linker wraps the library's calls to Embree, so that
// one frame's rays can be recorded. They are then replayed in full packets, with no any-hit filter and no shading.
#include <tessera/tessera.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <random>
#include <vector>

#include "baselines/bare_embree.h"
#include "core/platform/flush_to_zero.h"
#include "core/stopwatch.h"
#include "core/threads.h"
#include "shapes.h"
#include "trace/embree/geometry.h"
#include "units.h"

namespace tessera::bench {
namespace {

enum RayKind { primary_ray, secondary_ray, shadow_ray, ray_kinds };
using Recording = std::array<std::vector<RTCRay>, ray_kinds>;

Recording* recording = nullptr;  // set only while a single-threaded renderer draws

// A packet is a structure of arrays, with one array for each 32-bit word of a ray.
constexpr int ray_words = sizeof(RTCRay) / 4;

void record(const int* valid, const void* packet, int width, bool shadows) {
  for (int lane = 0; recording != nullptr && lane < width; ++lane) {
    RTCRay ray{};
    for (int word = 0; word < ray_words; ++word)
      std::memcpy(reinterpret_cast<char*>(&ray) + 4 * word,
                  static_cast<const char*>(packet) + 4 * (word * width + lane), 4);
    if (valid[lane] != 0)
      (*recording)[shadows ? shadow_ray : ray.tnear > 0 ? primary_ray : secondary_ray].push_back(ray);
  }
}

template <int Width>
class Replay {
 public:
  explicit Replay(const Recording& rays) {
    for (int kind = 0; kind < ray_kinds; ++kind) {
      packets_[kind].resize(rays[kind].size() / Width);
      for (std::size_t i = 0; i < packets_[kind].size() * Width * ray_words; ++i) {
        const std::size_t ray = i / ray_words, word = i % ray_words;
        std::memcpy(reinterpret_cast<char*>(&packets_[kind][ray / Width]) + 4 * (word * Width + ray % Width),
                    reinterpret_cast<const char*>(&rays[kind][ray]) + 4 * word, 4);
      }
    }
  }

  void trace(RTCScene bvh) const {
    for (int kind = 0; kind < ray_kinds; ++kind) {
      parallel_for(packets_[kind].size(), 256, [&](std::size_t begin, std::size_t end) {
        const FlushToZero flush;
        Aligned<int, Width> valid;
        valid.fill(-1);
        for (std::size_t i = begin; i < end; ++i) {
          RayHit packet{packets_[kind][i], {}};
          embree::Query query(nullptr, nullptr, kind == primary_ray);
          kind == shadow_ray ? query.occluded<Width>(valid.data(), bvh, packet)
                             : query.intersect<Width>(valid.data(), bvh, packet);
        }
      });
    }
  }

 private:
  using RayHit = typename embree::Packet<Width>::RayHit;
  std::array<std::vector<decltype(RayHit::ray)>, ray_kinds> packets_;
};

// Returns one mesh of 160 rings of 1600 triangles each, heaped on a floor.
Shape ring_heap() {
  std::mt19937 engine(1);
  std::uniform_real_distribution<float> random(-1, 1);
  Shape all;
  const auto add = [&](const Shape& shape, const Eigen::Affine3f& transform) {
    for (const std::uint32_t index : shape.indices) all.indices.push_back(index + all.positions.size() / 3);
    for (std::size_t i = 0; i < shape.positions.size(); i += 3) {
      for (const float value : Eigen::Vector3f(transform * Eigen::Vector3f(&shape.positions[i])))
        all.positions.push_back(value);
      for (const float value : Eigen::Vector3f(transform.linear() * Eigen::Vector3f(&shape.normals[i])))
        all.normals.push_back(value);
    }
    all.uv.insert(all.uv.end(), shape.uv.begin(), shape.uv.end());
  };
  add({{-30, -2, 30, 30, -2, 30, 30, -2, -30, -30, -2, -30},
       {0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0},
       {0, 9, 9, 9, 9, 0, 0, 0},
       {0, 1, 2, 0, 2, 3}},
      Eigen::Affine3f::Identity());
  for (int i = 0; i < 160; ++i) {
    const Eigen::Translation3f center(Eigen::Vector3f{8 * random(engine), 2 * random(engine), 6 * random(engine)});
    add(torus(20), center * Eigen::AngleAxisf(3 * random(engine), Eigen::Vector3f(1, random(engine), 0).normalized()));
  }
  return all;
}

template <int Width>
void compare_rays(benchmark::State& state, Renderer& renderer) {
  const Shape shape = ring_heap();
  Scene scene;
  scene.add(Instance{scene.add(shape.mesh()), add_noisy_material(scene)});
  const Camera camera = Camera::perspective(look_at({0, 9, 14}, {0, 0, 0}));
  const Settings settings{.size = {480, 270}, .mode = Mode::path, .samples = 4};

  Recording rays;
  recording = &rays;
  Frame frame = Renderer({.threads = 1}).render(scene, camera, settings);
  recording = nullptr;
  const Replay<Width> replay(rays);
  const embree::Device device = shared_device(renderer.simd());
  const embree::Scene bvh = build_flat_bvh(device.get(), scene);
  renderer.render(scene, camera, settings, frame);

  Arena arena(0);
  double ours = 0, bare = 0;
  for (Stopwatch watch; [[maybe_unused]] const auto iteration : state) {
    renderer.render(scene, camera, settings, frame);
    ours += watch.lap();
    arena.run([&] { replay.trace(bvh.get()); });
    bare += watch.lap();
  }
  const std::size_t recorded = rays[primary_ray].size() + rays[secondary_ray].size() + rays[shadow_ray].size();
  if (recorded != frame.stats.rays) return state.SkipWithError("the recorded rays are not the frame's");
  const double thousands = static_cast<double>(recorded * state.iterations()) / 1000;
  state.counters["ours_Mrays/s"] = thousands / ours;
  state.counters["bare_Mrays/s"] = thousands / bare;
  state.counters["ratio"] = bare / ours;
}

void path_rays(benchmark::State& state) {
  Renderer renderer;
  const Simd simd = renderer.simd();
  (simd == Simd::avx512 ? compare_rays<16> : simd == Simd::avx2 ? compare_rays<8> : compare_rays<4>)(state, renderer);
}

BENCHMARK(path_rays)->Apply(in_milliseconds);

}  // namespace

// The packet is the last argument in Embree 3, and the one before the last in Embree 4.
#define TESSERA_WRAP(name, width, shadows)                                                          \
  extern "C" void __real_##name##width(const int*, RTCScene, void*, void*);                         \
  extern "C" void __wrap_##name##width(const int* valid, RTCScene bvh, void* third, void* fourth) { \
    record(valid, TESSERA_EMBREE == 3 ? fourth : third, width, shadows);                            \
    __real_##name##width(valid, bvh, third, fourth);                                                \
  }
#define TESSERA_WRAP_WIDTH(width) TESSERA_WRAP(rtcIntersect, width, false) TESSERA_WRAP(rtcOccluded, width, true)
TESSERA_WRAP_WIDTH(4)
TESSERA_WRAP_WIDTH(8)
TESSERA_WRAP_WIDTH(16)

}  // namespace tessera::bench
