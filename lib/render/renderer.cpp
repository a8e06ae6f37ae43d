#include <tessera/renderer.h>

#include <mutex>
#include <utility>

#include "core/check.h"
#include "core/threads.h"
#include "render/checks.h"
#include "render/kernels.h"
#include "render/outputs.h"
#include "render/queries.h"
#include "render/queue.h"
#include "render/views.h"

namespace tessera {

struct Renderer::State {
  explicit State(const RendererOptions& options)
      : kernels(choose_kernels(options.simd)),
        arena(options.threads),
        tracer(kernels.simd),
        views(kernels.tasks, tree, tracer, arena.threads()),
        queue(options.frames_in_flight) {}

  // Takes its turn, and runs `work` on the renderer's threads.
  template <class Work>
  auto run_now(const Work& work) {
    const std::lock_guard lock(turn);
    decltype(work()) result;
    arena.run([&] { result = work(); });
    return result;
  }

  // The same, after the frames in flight.
  template <class Work>
  auto run(const Work& work) {
    queue.drain();
    return run_now(work);
  }

  Queries queries(const Scene& scene) { return {kernels.tasks, tracer, detail::Access::read(scene)}; }

  Kernels kernels;
  Arena arena;
  InstanceTree tree;
  LazyTracer tracer;
  Views views;
  std::mutex turn;
  FrameQueue queue;  // the last, so that its thread ends first
};

Renderer::Renderer(const RendererOptions& options) : state_(std::make_unique<State>(options)) {}
Renderer::Renderer(Renderer&&) noexcept = default;
Renderer& Renderer::operator=(Renderer&&) noexcept = default;
Renderer::~Renderer() = default;

Renderer::State& Renderer::state() const {
  require(state_ != nullptr, "the renderer has been moved from");
  return *state_;
}

Frame Renderer::render(const Scene& scene, const Camera& camera, const Settings& settings) {
  Frame frame;
  render(scene, camera, settings, frame);
  return frame;
}

void Renderer::render(const Scene& scene, const Camera& camera, const Settings& settings, Frame& frame) {
  render(scene, {&camera, 1}, settings, {&frame, 1});
}

Stats Renderer::render(const Scene& scene, const Camera& camera, const Settings& settings, const FrameView& view) {
  check_settings(settings, scene, {&camera, 1});
  check_targets(view, settings);
  return state().run([&] {
    return state().views.render(scene, {&camera, 1}, settings, [&](std::size_t) { return view; });
  })[0];
}

std::vector<Frame> Renderer::render(const Scene& scene, std::span<const Camera> cameras, const Settings& settings) {
  std::vector<Frame> frames(cameras.size());
  render(scene, cameras, settings, frames);
  return frames;
}

void Renderer::render(const Scene& scene, std::span<const Camera> cameras, const Settings& settings,
                      std::span<Frame> frames) {
  check_settings(settings, scene, cameras);
  require(frames.size() == cameras.size(), "there are ", cameras.size(), " cameras, but ", frames.size(), " frames");
  const std::vector<Stats> stats = state().run([&] {
    return state().views.render(scene, cameras, settings,
                                [&](std::size_t view) { return fit(frames[view], settings); });
  });
  for (std::size_t view = 0; view < frames.size(); ++view) frames[view].stats = stats[view];
}

FutureFrame Renderer::submit(const Scene& scene, const Camera& camera, const Settings& settings, Frame spare) {
  return state().queue.push(
      [&own = state(), scene, camera, settings, frame = std::move(spare)](const std::atomic<bool>& cancelled) mutable {
        check_settings(settings, scene, {&camera, 1});
        const auto targets_of = [&](std::size_t) { return fit(frame, settings); };
        frame.stats = own.run_now([&] {
          return own.views.render(scene, {&camera, 1}, settings, targets_of, &cancelled);
        })[0];
        return std::move(frame);
      });
}

void Renderer::refine(int samples, Frame& frame) {
  frame.stats = state().run([&] { return state().views.refine(samples, frame); });
}

void Renderer::forget_history() {
  state().queue.drain();
  const std::lock_guard lock(state().turn);
  state().views.forget_history();
}

RayHit Renderer::pick(const Scene& scene, const Camera& camera, Size size, int x, int y) {
  check_frame_size(size);
  require(x >= 0 && x < size.width && y >= 0 && y < size.height, "pixel (", x, ", ", y, ") lies outside a frame of ",
          size.width, "x", size.height);
  return state().run([&] { return state().queries(scene).pick(state().tree, camera, size, {x, y}); });
}

std::vector<RayHit> Renderer::intersect(const Scene& scene, std::span<const Ray> rays, Faces faces) {
  return state().run([&] { return state().queries(scene).intersect(rays, faces); });
}

std::vector<bool> Renderer::occluded(const Scene& scene, std::span<const Ray> rays) {
  return state().run([&] { return state().queries(scene).occluded(rays); });
}

int Renderer::threads() const { return state().arena.threads(); }
Simd Renderer::simd() const { return state().kernels.simd; }

}  // namespace tessera
