#include <tessera/renderer.h>

#include <utility>

#include "api/engine.h"
#include "api/validation.h"
#include "core/check.h"
#include "core/platform/fork.h"
#include "core/platform/memory.h"
#include "frame/annotations.h"
#include "frame/outputs.h"

namespace tessera {
namespace {

Interrupt interrupt_of(const Settings& settings, const std::atomic<bool>* cancelled = nullptr) {
  return {"the frame", settings.deadline, settings.stop_token, cancelled};
}

Stats render_one(RendererState& state, const ViewSource& view, const Settings& settings, const FrameView& targets) {
  return state.views.render({&view, 1}, settings, [&](std::size_t /*view*/) { return targets; })[0];
}

}  // namespace

struct Renderer::State : PerProcess<Engine> {
  using PerProcess::PerProcess;
};

Renderer::Renderer(const RendererOptions& options)
    : state_(translate_bad_alloc([&] { return std::make_unique<State>(options); })) {}
Renderer::Renderer(Renderer&&) noexcept = default;
Renderer& Renderer::operator=(Renderer&&) noexcept = default;
Renderer::~Renderer() = default;

Engine& Renderer::engine() const {
  require(state_ != nullptr, "the renderer has been moved from");
  return translate_bad_alloc([&] { return std::ref(state_->get()); });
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
  check_settings(settings, scene, 1);
  check_targets(view, settings);
  return engine().run(
      [&](RendererState& state) {
        return render_one(state, {scene, camera}, settings, view);
      },
      interrupt_of(settings));
}

std::vector<Stats> Renderer::render(std::span<const View> views, const Settings& settings) {
  check_views(views, settings);
  return engine().run(
      [&](RendererState& state) {
        std::vector<ViewSource> sources;
        sources.reserve(views.size());
        for (const View& view : views) sources.push_back({view.scene, view.camera});
        return state.views.render(sources, settings, [&](std::size_t view) { return views[view].targets; });
      },
      interrupt_of(settings));
}

std::vector<Frame> Renderer::render(const Scene& scene, std::span<const Camera> cameras, const Settings& settings) {
  auto frames = translate_bad_alloc([&] { return std::vector<Frame>(cameras.size()); });
  render(scene, cameras, settings, frames);
  return frames;
}

void Renderer::render(const Scene& scene, std::span<const Camera> cameras, const Settings& settings,
                      std::span<Frame> frames) {
  check_settings(settings, scene, cameras.size());
  require(frames.size() == cameras.size(), "there are ", cameras.size(), " cameras, but ", frames.size(), " frames");
  const std::vector<Stats> stats = engine().run(
      [&](RendererState& state) {
        std::vector<ViewSource> sources;
        sources.reserve(cameras.size());
        for (const Camera& camera : cameras) sources.push_back({scene, camera});
        return state.views.render(sources, settings, [&](std::size_t view) { return fit(frames[view], settings); });
      },
      interrupt_of(settings));
  for (std::size_t view = 0; view < frames.size(); ++view) frames[view].stats = stats[view];
}

FutureFrame Renderer::submit(const Scene& scene, const Camera& camera, const Settings& settings, Frame spare) {
  return translate_bad_alloc([&] {
    return engine().queue.push([&own = engine(), scene, camera, settings,
                                frame = std::move(spare)](const std::atomic<bool>& cancelled) mutable {
      check_settings(settings, scene, 1);
      frame.stats = own.run_now(
          [&](RendererState& state) {
            return render_one(state, {scene, camera}, settings, fit(frame, settings));
          },
          interrupt_of(settings, &cancelled));
      return std::move(frame);
    });
  });
}

std::vector<Annotation> Renderer::annotate(const Scene& scene, const Camera& camera, const Settings& settings,
                                           Grouping grouping) {
  check_settings(settings, scene, 1);
  return engine().run(
      [&](RendererState& state) {
        return annotate_view(scene, camera, settings, grouping, state.scenes, state.workers);
      },
      interrupt_of(settings));
}

void Renderer::refine(int samples, Frame& frame) {
  frame.stats = engine().run([&](RendererState& state) { return state.views.refine(samples, frame); });
}

void Renderer::forget_history() {
  engine().queue.drain();
  const std::lock_guard lock(engine().mutex);
  if (engine().state) engine().state->views.forget_history();
}

void Renderer::release_memory() {
  engine().queue.drain();
  const std::lock_guard lock(engine().mutex);
  const ForkGuard fork_guard;
  engine().state.reset();
  return_free_memory_to_system();
}

RayHit Renderer::pick(const Scene& scene, const Camera& camera, Size size, int x, int y) {
  check_frame_size(size);
  require(x >= 0 && x < size.width && y >= 0 && y < size.height, "pixel (", x, ", ", y, ") lies outside a frame of ",
          size.width, "x", size.height);
  return engine().run([&](RendererState& state) {
    return state.queries(scene).pick(state.scenes.structures_for(scene).bvh, camera, size, {x, y});
  });
}

std::vector<RayHit> Renderer::intersect(const Scene& scene, std::span<const Ray> rays, Faces faces) {
  return engine().run([&](RendererState& state) { return state.queries(scene).intersect(rays, faces); });
}

std::vector<bool> Renderer::occluded(const Scene& scene, std::span<const Ray> rays) {
  return engine().run([&](RendererState& state) { return state.queries(scene).occluded(rays); });
}

void Renderer::intersect(const Scene& scene, std::span<const Ray> rays, const RayHitView& hits, Faces faces) {
  engine().run([&](RendererState& state) {
    state.queries(scene).intersect(rays, faces, hits);
    return true;
  });
}

void Renderer::occluded(const Scene& scene, std::span<const Ray> rays, std::span<std::uint8_t> results) {
  engine().run([&](RendererState& state) {
    state.queries(scene).occluded(rays, results);
    return true;
  });
}

int Renderer::threads() const { return engine().arena.threads(); }
Simd Renderer::simd() const { return engine().kernels.simd; }

}  // namespace tessera
