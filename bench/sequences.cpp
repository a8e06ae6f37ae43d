// Measures temporal reuse, dynamic resolution, half-frame forwarding and frames in flight on short animations.
#include <tessera/tessera.h>

#include <algorithm>
#include <cmath>
#include <thread>
#include <utility>

#include "core/images.h"
#include "core/stopwatch.h"
#include "shapes.h"
#include "temporal/history_frame.h"
#include "units.h"

namespace tessera::bench {
namespace {

constexpr int sequence_frames = 24;

// The demo scene under a directional light and 16 point lights, with some rings that roll around it.
class DemoAnimation {
 public:
  explicit DemoAnimation(int rings) : scene(load(TESSERA_DEMO_SCENE)) {
    for (const InstanceId id : scene.instances()) {
      if (scene.get(scene.get(id).material).transmission > 0) scene.remove(id);
    }
    for (const MaterialId id : scene.materials()) {
      if (scene.get(id).transmission > 0) scene.remove(id);  // transmission disables forwarding
    }
    directional_ = scene.add(Light{.direction = {1, -2, -1}});
    for (int i = 0; i < 16; ++i)
      scene.add(Light{.type = LightType::point, .position = {2 * std::sin(i), 1, 2 * std::cos(i)}, .range = 3});
    const MeshId ring = scene.add(torus(12).mesh());
    for (int i = 0; i < rings; ++i) rings_.push_back(scene.add(Instance{ring}));
  }

  void roll(int frame) {
    for (double angle = 0.04 * frame; const InstanceId id : rings_) {
      scene.set_transform(id,
                          Transform(Eigen::AngleAxisd(angle, Vec3::UnitY())).translate(Vec3(0, 0.2, 1.5)).scale(0.14));
      angle += 1.1;
    }
  }

  void turn_light(int frame) { scene.replace(directional_, Light{.direction = {1 + 0.01 * frame, -2, -1}}); }

  static Camera orbit(double frame) {
    return Camera::perspective(look_at({3 * std::sin(0.01 * frame), 2.2, 3 * std::cos(0.01 * frame)}, {0, 0.1, 0}), 35);
  }

  Scene scene;

 private:
  std::vector<InstanceId> rings_;
  LightId directional_;
};

// What changes from frame to frame.
struct SequenceMotion {
  double camera_speed = 1;  // in hundredths of a radian per frame
  int rolling_rings = 0;
  bool turns_light = false;
};

// The first is the best case for reuse. The last is the worst: a changed directional light invalidates every pixel.
constexpr SequenceMotion slow_orbit{}, fast_orbit{.camera_speed = 10, .rolling_rings = 3},
    turning_light{.turns_light = true};

double mean_squared_error(ImageView<const Rgba8> first, ImageView<const Rgba8> second) {
  return 255 * 255 * std::pow(10, -compare(first, second).psnr / 10);
}

// Renders each frame with an approximation and without, alternately. `on_frame` gets the statistics of both.
void compare_with_exact(benchmark::State& state, const Settings& approximate, const SequenceMotion& motion,
                        const auto& on_frame) {
  DemoAnimation demo(motion.rolling_rings);
  const Settings plain{
      .size = approximate.size, .mode = approximate.mode, .msaa = approximate.msaa, .reflections = false};
  Renderer with, without;
  Frame frame, exact;
  const auto render_both = [&](int i) {
    demo.roll(i);
    if (motion.turns_light) demo.turn_light(i);
    const Camera camera = DemoAnimation::orbit(motion.camera_speed * i);
    with.render(demo.scene, camera, approximate, frame);
    without.render(demo.scene, camera, plain, exact);
  };
  render_both(0);
  double ms = 0, plain_ms = 0, error = 0, worst = 0;
  for (int i = 0; [[maybe_unused]] const auto iteration : state) {
    render_both(++i);
    on_frame(frame.stats, exact.stats);
    ms += frame.stats.ms.total;
    plain_ms += exact.stats.ms.total;
    const double frame_error = mean_squared_error(frame.color, exact.color);
    error += frame_error;
    worst = std::max(worst, frame_error);
  }
  state.counters = {
      {"ms", ms / sequence_frames}, {"speed", plain_ms / ms}, {"error", error / sequence_frames}, {"worst", worst}};
}

// Memory traffic is a model, not a measurement. Every resolved sample is assumed to load 64 bytes of texels, none of
// them from the cache, and every pixel writes 4 bytes of output. With reuse, every pixel also writes its history, and
// every reused pixel reads its history. History that is read and then rejected is not counted, which favours reuse.
void sequence_reuse(benchmark::State& state, Mode mode, KeptLight light, KeptTargets targets,
                    const SequenceMotion& motion = slow_orbit) {
  constexpr double texel_bytes = 64, output_bytes = 4;
  const Settings settings{
      .size = {1280, 720}, .mode = mode, .msaa = 1, .reflections = false, .reuse = Reuse{light, targets}};
  const double history_bytes = 4.0 * (2 + HistoryFormat{light, targets}.target_words());
  const bool skips_texels = mode == Mode::raster && targets == KeptTargets::color;
  const auto per_pixel = [&](std::uint64_t count) { return static_cast<double>(count) / area_of(settings.size); };
  double bytes = 0, plain_bytes = 0, all_reused = 0;
  compare_with_exact(state, settings, motion, [&](const Stats& stats, const Stats& exact) {
    const double reused = per_pixel(stats.pixels_reused);
    const double resolved = per_pixel(stats.samples_shaded) - (skips_texels ? reused : 0);
    bytes += output_bytes + texel_bytes * resolved + history_bytes * (1 + reused);
    plain_bytes += output_bytes + texel_bytes * per_pixel(exact.samples_shaded);
    all_reused += reused;
  });
  state.counters["reused"] = all_reused / sequence_frames;
  state.counters["model_bytes"] = bytes / sequence_frames;
  state.counters["model_traffic"] = bytes / plain_bytes;
}

void sequence_resolution(benchmark::State& state) {
  compare_with_exact(state, {.size = {1920, 1080}, .dynamic_resolution = true}, slow_orbit,
                     [](const Stats&, const Stats&) {});
}

// Errors are measured against the finished frame that follows the intermediate image.
void sequence_forwarding(benchmark::State& state, double camera_speed) {
  DemoAnimation demo(3);
  const Settings plain{.size = {1920, 1080}};
  Settings forwarding = plain;
  Image<Rgba8> half;
  double callback_ms = 0, shown = 0;
  forwarding.forwarding = Forwarding{[&](ImageView<const Rgba8> image) {
    Stopwatch watch;
    half = converted(image, [](Rgba8 pixel) { return pixel; });
    ++shown;
    callback_ms += watch.lap();
  }};
  demo.roll(0);
  Renderer with, without;
  Frame frame = with.render(demo.scene, DemoAnimation::orbit(0), forwarding),
        exact = without.render(demo.scene, DemoAnimation::orbit(0), plain);
  double ms = 0, plain_ms = 0, error = 0, repeated = 0, in_order = 0;
  for (int i = 0; [[maybe_unused]] const auto iteration : state) {
    Image<Rgba8> last = frame.color;
    demo.roll(++i);
    const auto draw = [&, camera = DemoAnimation::orbit(camera_speed * i)](bool forwards) {
      forwards ? with.render(demo.scene, camera, forwarding, frame) : without.render(demo.scene, camera, plain, exact);
    };
    draw(i % 2 == 0);
    draw(i % 2 != 0);
    ms += frame.stats.ms.total;
    plain_ms += exact.stats.ms.total;
    ++shown;
    error += mean_squared_error(half, frame.color);
    repeated += mean_squared_error(last, frame.color);
    std::copy_n(frame.color.pixels().begin(), last.pixels().size() / 2, last.pixels().begin());
    in_order += mean_squared_error(last, frame.color);
  }
  const auto frames = static_cast<double>(state.iterations());
  state.counters = {{"shown", shown / frames},
                    {"time", (ms - callback_ms) / plain_ms},
                    {"error", error / frames},
                    {"repeated", repeated / frames},
                    {"in_order", in_order / frames}};
}

// The application's work is to render a frame of its own, so that both sides have equal work on any machine. `ceiling`
// is the speedup of two threads that never wait for each other. It is under 2 if cores share execution units or a power
// budget.
void sequence_in_flight(benchmark::State& state) {
  DemoAnimation demo(3);
  const Settings settings{.size = {640, 360}};
  Renderer renderer({.threads = 1}), application({.threads = 1});
  Frame frame = renderer.render(demo.scene, DemoAnimation::orbit(0), settings),
        work = application.render(demo.scene, DemoAnimation::orbit(0), settings);
  const auto advance = [&](int i) {
    demo.roll(i);
    application.render(demo.scene, DemoAnimation::orbit(i), settings, work);
  };
  double serial_ms = 0, parallel_ms = 0, apart_ms = 0, caller_ms = 0, renderer_ms = 0;
  for ([[maybe_unused]] const auto iteration : state) {
    Stopwatch watch;
    for (int i = 0; i < sequence_frames; ++i) {
      advance(i);
      renderer.render(demo.scene, DemoAnimation::orbit(i), settings, frame);
    }
    serial_ms += watch.lap();
    FutureFrame drawing;
    for (int i = 0; i < sequence_frames; ++i) {
      advance(i);
      FutureFrame before = std::exchange(
          drawing, renderer.submit(demo.scene, DemoAnimation::orbit(i), settings, std::exchange(frame, {})));
      if (!before.valid()) continue;
      frame = before.get();
      caller_ms += frame.stats.ms.caller_waited;
      renderer_ms += i > 1 ? frame.stats.ms.renderer_waited : 0;
    }
    frame = drawing.get();
    parallel_ms += watch.lap();
    std::thread apart([&, scene = demo.scene] {
      for (int i = 0; i < sequence_frames; ++i) renderer.render(scene, DemoAnimation::orbit(i), settings, frame);
    });
    for (int i = 0; i < sequence_frames; ++i) advance(i);
    apart.join();
    apart_ms += watch.lap();
  }
  const auto frames = static_cast<double>(state.iterations() * sequence_frames);
  state.counters = {{"serial_ms", serial_ms / frames},
                    {"speed", serial_ms / parallel_ms},
                    {"ceiling", serial_ms / apart_ms},
                    {"caller_waited", caller_ms / frames},
                    {"renderer_waited", renderer_ms / frames}};
}

void one_iteration_per_frame(benchmark::internal::Benchmark* run) {
  run->Apply(in_milliseconds)->Iterations(sequence_frames);
}

BENCHMARK_CAPTURE(sequence_reuse, specular, Mode::raster, KeptLight::none, KeptTargets::specular)
    ->Apply(one_iteration_per_frame);
BENCHMARK_CAPTURE(sequence_reuse, reflection, Mode::raster, KeptLight::none, KeptTargets::reflection)
    ->Apply(one_iteration_per_frame);
BENCHMARK_CAPTURE(sequence_reuse, normal, Mode::raster, KeptLight::none, KeptTargets::normal)
    ->Apply(one_iteration_per_frame);
BENCHMARK_CAPTURE(sequence_reuse, color, Mode::raster, KeptLight::none, KeptTargets::color)
    ->Apply(one_iteration_per_frame);
BENCHMARK_CAPTURE(sequence_reuse, direct_light, Mode::raster, KeptLight::all, KeptTargets::none)
    ->Apply(one_iteration_per_frame);
BENCHMARK_CAPTURE(sequence_reuse, light_and_color, Mode::raster, KeptLight::all, KeptTargets::color)
    ->Apply(one_iteration_per_frame);
BENCHMARK_CAPTURE(sequence_reuse, light_and_color_fast_orbit, Mode::raster, KeptLight::all, KeptTargets::color,
                  fast_orbit)
    ->Apply(one_iteration_per_frame);
BENCHMARK_CAPTURE(sequence_reuse, light_and_color_turning_light, Mode::raster, KeptLight::all, KeptTargets::color,
                  turning_light)
    ->Apply(one_iteration_per_frame);
BENCHMARK_CAPTURE(sequence_reuse, traced_light, Mode::hybrid, KeptLight::traced, KeptTargets::none)
    ->Apply(one_iteration_per_frame);
BENCHMARK(sequence_resolution)->Apply(one_iteration_per_frame);
BENCHMARK_CAPTURE(sequence_forwarding, still_camera, 0)->Apply(one_iteration_per_frame);
BENCHMARK_CAPTURE(sequence_forwarding, moving_camera, 0.3)->Apply(one_iteration_per_frame);
BENCHMARK(sequence_in_flight)->Apply(in_milliseconds)->Iterations(3);

}  // namespace
}  // namespace tessera::bench
