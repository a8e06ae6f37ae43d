#include <tessera/renderer.h>

#include <algorithm>
#include <cmath>
#include <mutex>

#include "core/check.h"
#include "core/stopwatch.h"
#include "core/threads.h"
#include "render/kernels.h"
#include "render/pipeline.h"
#include "render/queries.h"

namespace tessera {
namespace {

void check(Size size) {
  const auto [width, height] = size;
  require(std::min(width, height) >= 1 && std::max(width, height) <= max_frame_size, "a frame of ", width, "x", height,
          " cannot be rendered: each side must be from 1 to ", max_frame_size);
}

void check(const Settings& settings) {
  check(settings.size);
  require(settings.msaa == 1 || settings.msaa == 4, "msaa must be 1 or 4, but is ", settings.msaa);
  for (const auto& [size, name] :
       {std::pair{settings.point_size, "the point size"}, {settings.line_width, "the line width"}})
    require(size > 0 && size <= max_mark_size, name, " must be above 0 and at most ", max_mark_size, ", but is ", size);
  if (settings.exposure) require_positive(*settings.exposure, "the exposure");
  require_between(settings.bounces, 0, max_bounces, "the number of bounces");
  require_between(settings.texture_anisotropy, 1, max_texture_anisotropy, "the texture anisotropy");
  require_between(settings.environment_rays, 0, max_environment_rays, "the number of environment rays");
  require_between(settings.samples, 1, max_paths, "the number of samples");
  if (const auto& environment = settings.environment) {
    require_not_negative(environment->strength, "the environment's strength");
    require(std::isfinite(environment->rotation), "the environment's rotation must be finite");
  }
  if (const auto& ground = settings.ground) {
    require(ground->up.allFinite() && !ground->up.isZero(0), "the ground's up direction must be finite and not zero");
    require(std::isfinite(ground->height.value_or(0)), "the ground's height must be finite");
  }
  if (const auto& lens = settings.depth_of_field) {
    require_not_negative(lens->aperture, "the aperture");
    require_positive(lens->focus.value_or(1), "the depth of the focus");
  }
  if (const auto& bloom = settings.bloom) {
    require_not_negative(bloom->strength, "the bloom's strength");
    require_not_negative(bloom->threshold, "the bloom's threshold");
    require(bloom->radius > 0 && bloom->radius <= 1, "the bloom's radius must be above 0 and at most 1, but is ",
            bloom->radius);
  }
  if (settings.selective) SamplingPlan::check(*settings.selective);
}

template <class Pixel>
void check(const ImageView<Pixel>& target, Size size, const char* name) {
  require(target.empty() || target.size() == size, "the ", name, " target is ", target.size().width, "x",
          target.size().height, ", but the frame is ", size.width, "x", size.height);
}

template <class Pixel>
ImageView<Pixel> fit(Image<Pixel>& image, bool wanted, Size size) {
  if (!wanted || image.size() != size) image = {};
  if (wanted && image.empty()) image = Image<Pixel>(size);
  return image;
}

Targets fit(Frame& frame, const Settings& settings) {
  return {fit(frame.color, settings.outputs.color, settings.size),
          fit(frame.linear, settings.outputs.linear, settings.size),
          fit(frame.depth, settings.outputs.depth, settings.size),
          fit(frame.sampled, settings.outputs.sampled, settings.size),
          fit(frame.warped_depth, settings.outputs.warped_depth, settings.size)};
}

}  // namespace

struct Renderer::State {
  // A frame of paths that can be refined.
  struct Progressive {
    Scene scene;
    Camera camera;
    Settings settings;
    int paths;
  };

  explicit State(const RendererOptions& options)
      : kernels(choose_kernels(options.simd)),
        arena(options.threads),
        tracer(kernels.simd),
        pipeline(kernels.tasks, tree, tracer, arena.threads()) {}

  // Takes its turn, and runs `work` on the renderer's threads.
  template <class Work>
  auto run(const Work& work) {
    const std::lock_guard lock(turn);
    decltype(work()) result;
    arena.run([&] { result = work(); });
    return result;
  }

  Queries queries(const Scene& scene) { return {kernels.tasks, tracer, detail::Access::read(scene)}; }

  Kernels kernels;
  Arena arena;
  InstanceTree tree;
  LazyTracer tracer;
  Pipeline pipeline;
  std::optional<Progressive> progressive;
  std::mutex turn;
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
  check(settings);
  Stopwatch watch;
  frame.stats = render(scene, camera, settings, fit(frame, settings));
  frame.stats.ms.total = watch.lap();
}

Stats Renderer::render(const Scene& scene, const Camera& camera, const Settings& settings, const Targets& targets) {
  check(settings);
  check(targets.color, settings.size, "colour");
  check(targets.linear, settings.size, "linear");
  check(targets.depth, settings.size, "depth");
  check(targets.sampled, settings.size, "sampled");
  check(targets.warped_depth, settings.size, "warped depth");

  return state().run([&] {
    Stopwatch watch;
    auto& progressive = state().progressive;
    progressive.reset();
    Stats stats = state().pipeline.render(scene, camera, settings, targets);
    if (stats.paths > 0) {
      progressive = {scene, camera, settings, stats.paths};
      progressive->settings.on_progress = nullptr;
      progressive->settings.outputs = {!targets.color.empty(), !targets.linear.empty(), !targets.depth.empty(),
                                       !targets.sampled.empty(), !targets.warped_depth.empty()};
    }
    stats.ms.total = watch.lap();
    return stats;
  });
}

void Renderer::refine(int samples, Frame& frame) {
  frame.stats = state().run([&] {
    Stopwatch watch;
    auto& last = state().progressive;
    require(last.has_value(), "only a frame of Mode::path with colours can be refined, and only until the next frame");
    require_between(samples, 1, max_paths - last->paths, "the number of further samples");
    State::Progressive own = *std::exchange(last, std::nullopt);  // if it fails, the picture is in no known state
    own.settings.samples = samples;
    Stats stats = state().pipeline.render(own.scene, own.camera, own.settings, fit(frame, own.settings), own.paths);
    own.paths = stats.paths;
    last = std::move(own);
    stats.ms.total = watch.lap();
    return stats;
  });
}

void Renderer::forget_history() {
  const std::lock_guard lock(state().turn);
  state().pipeline.forget_history();
}

RayHit Renderer::pick(const Scene& scene, const Camera& camera, Size size, int x, int y) {
  check(size);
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
