// Occlusion culling in a town: the two ways to predict, and how its cost grows with the number of instances.
#include <benchmark/benchmark.h>
#include <tessera/tessera.h>

#include <cmath>
#include <random>

#include "shapes.h"

namespace tessera::bench {
namespace {

enum class Action {
  first_frames,  // each with no history
  slow_walk,     // 5 cm and 0.1 degrees a frame
  fast_run,      // 1 m a frame, sideways
  fast_turn,     // 6 degrees a frame
  whip_turn,     // 30 degrees a frame
  traffic,       // a still camera, and 300 vans at 0.5 m a frame
};

constexpr int clip_frames = 30;

// A square of blocks, 24 m apart. Each has a house of 1728 triangles and two sculptures of 6400.
class Town {
 public:
  Town(int instances, int vans) {
    std::mt19937 engine(1);
    std::uniform_real_distribution<double> random(-1, 1);
    const MeshId box = scene_.add(cube(12).mesh()), ring = scene_.add(torus(40).mesh());
    const auto add = [&](MeshId mesh, const Vec3& center, const Vec3& half_size) {
      return scene_.add(Instance{.mesh = mesh, .transform = Eigen::Translation3d(center) * Eigen::Scaling(half_size)});
    };
    const int half = static_cast<int>(std::lround(std::sqrt((instances - vans) / 12.0)));
    add(box, {0, -1, 0}, {24.0 * half, 1, 24.0 * half});
    for (int x = -half; x < half; ++x) {
      for (int z = -half; z < half; ++z) {
        const Vec3 block(24 * x + 12, 0, 24 * z + 12);
        add(box, block, {8, 20 + 10 * random(engine), 8});
        add(ring, block + Vec3(9.5, 1.4, 7 * random(engine)), Vec3::Ones());
        add(ring, block + Vec3(7 * random(engine), 1.4, 9.5), Vec3::Ones());
      }
    }
    for (int i = 0; i < vans; ++i) {
      vans_.push_back(add(box, {200 * random(engine), 1.5, -24 * (i % 15) + 2 * random(engine)}, {4, 2, 1}));
    }
  }

  // Moves the vans there and back, and gives the camera.
  Camera advance(Action action, int frame) {
    for (std::size_t i = 0; i < vans_.size(); ++i) {
      const double speed = (i % 2 == 0) == (frame < clip_frames / 2) ? 0.5 : -0.5;
      scene_.set_transform(vans_[i], scene_.get(vans_[i]).transform.pretranslate(Vec3(speed, 0, 0)));
    }
    const bool walks = action == Action::slow_walk || action == Action::first_frames;
    const Vec3 eye =
        action == Action::fast_run ? Vec3(frame - 15, 1.8, 24) : Vec3(0, 1.8, 14 - (walks ? 0.05 * frame : 0));
    const double heading = 0.2 + frame * (action == Action::fast_turn   ? 0.105
                                          : action == Action::whip_turn ? 0.524
                                          : walks                       ? 0.0017
                                                                        : 0);
    return Camera::perspective(look_at(eye, eye + Vec3(std::sin(heading), 0.05, -std::cos(heading))), 60);
  }

  // The sums over a clip, without its first frame.
  Stats play(Renderer& renderer, Action action, Occlusion occlusion) {
    Stats sum;
    for (int i = 0; i < clip_frames; ++i) {
      if (i == 0 || action == Action::first_frames) renderer.forget_history();
      const Camera camera = advance(action, i);
      renderer.render(scene_, camera,
                      {.size = {1920, 1080}, .outputs = {.color = false, .depth = true}, .occlusion = occlusion},
                      frame_);
      if (i == 0) continue;
      sum.ms.total += frame_.stats.ms.total;
      sum.ms.cull += frame_.stats.ms.cull;
      sum.triangles_drawn += frame_.stats.triangles_drawn;
      sum.clusters.drawn += frame_.stats.clusters.drawn;
      sum.clusters.late += frame_.stats.clusters.late;
    }
    return sum;
  }

 private:
  Scene scene_;
  std::vector<InstanceId> vans_;
  Frame frame_;
};

// The time is that of one frame of depth.
void time_clips(benchmark::State& state, Town& town, Action action, Occlusion occlusion, Stats& sum) {
  Renderer renderer;
  sum = town.play(renderer, action, occlusion);
  for ([[maybe_unused]] const auto lap : state) {
    sum = town.play(renderer, action, occlusion);
    state.SetIterationTime(sum.ms.total / (clip_frames - 1) / 1000);
  }
  state.counters["cull"] = sum.ms.cull / (clip_frames - 1);
}

void prediction(benchmark::State& state, Action action) {
  const auto occlusion = static_cast<Occlusion>(state.range(0));
  state.SetLabel(std::array{"on", "off", "warp", "last visible"}[state.range(0)]);
  Town town(3000, action == Action::traffic ? 300 : 0);
  Stats sum;
  time_clips(state, town, action, occlusion, sum);
  Renderer renderer;
  const auto percent = [](std::uint64_t part, std::uint64_t whole) {
    return 100 * static_cast<double>(part) / static_cast<double>(whole);
  };
  state.counters["culled%"] =
      100 - percent(sum.triangles_drawn, town.play(renderer, action, Occlusion::off).triangles_drawn);
  state.counters["late%"] = percent(sum.clusters.late, sum.clusters.drawn);
}

void town_size(benchmark::State& state) {
  Town town(static_cast<int>(state.range(0)), 300);
  Stats sum;
  time_clips(state, town, Action::slow_walk, Occlusion::on, sum);
}

void by_clips(benchmark::internal::Benchmark* run) {
  run->Unit(benchmark::kMillisecond)->UseManualTime()->Iterations(2);
}

BENCHMARK_CAPTURE(prediction, first_frames, Action::first_frames)->DenseRange(0, 1)->Apply(by_clips);
BENCHMARK_CAPTURE(prediction, slow_walk, Action::slow_walk)->DenseRange(1, 3)->Apply(by_clips);
BENCHMARK_CAPTURE(prediction, fast_run, Action::fast_run)->DenseRange(1, 3)->Apply(by_clips);
BENCHMARK_CAPTURE(prediction, fast_turn, Action::fast_turn)->DenseRange(1, 3)->Apply(by_clips);
BENCHMARK_CAPTURE(prediction, whip_turn, Action::whip_turn)->DenseRange(1, 3)->Apply(by_clips);
BENCHMARK_CAPTURE(prediction, traffic, Action::traffic)->DenseRange(1, 3)->Apply(by_clips);
BENCHMARK(town_size)->Arg(3'000)->Arg(30'000)->Arg(300'000)->Apply(by_clips);

}  // namespace
}  // namespace tessera::bench
