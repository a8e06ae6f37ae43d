#pragma once

#include <tessera/camera.h>
#include <tessera/export.h>
#include <tessera/frame.h>
#include <tessera/future_frame.h>
#include <tessera/ray.h>
#include <tessera/scene.h>
#include <tessera/settings.h>

#include <memory>
#include <span>
#include <vector>

namespace tessera {

namespace detail {
struct Engine;
}

/// Instruction sets, from the narrowest vectors to the widest.
enum class Simd { scalar, sse4, neon, avx2, avx512 };

/// Upper bounds on what a renderer uses.
struct RendererOptions {
  /// The calling thread included. 0 stands for all that the affinity mask and a container's CPU quota allow.
  int threads = 0;
  Simd simd = Simd::avx512;
  /// At least 1: the frames that are submitted and not yet drawn to their end.
  int frames_in_flight = 2;
};

/// Draws frames and answers ray queries. It keeps its working memory between them, so keep one for a sequence.
///
/// Motion, reuse and dynamic resolution aside, a frame depends only on the scene, the camera and the settings.
/// Renderers on different threads may share a scene; calls to one renderer from several threads take turns, after the
/// frames in flight. A value out of range throws `ArgumentError`, and a lack of memory `OutOfMemory`.
class TESSERA_API Renderer {
 public:
  explicit Renderer(const RendererOptions& options = {});
  Renderer(Renderer&&) noexcept;
  Renderer& operator=(Renderer&&) noexcept;
  /// Cancels the frames in flight, and waits for the tiles at hand. Their futures stay valid.
  ~Renderer();

  [[nodiscard]] Frame render(const Scene& scene, const Camera& camera, const Settings& settings = {});

  /// Refills `frame`, in the memory it already has if the size is the same.
  void render(const Scene& scene, const Camera& camera, const Settings& settings, Frame& frame);

  /// Writes into the caller's pixels, which must have the size of the frame, or of its region. `settings.outputs` is
  /// not read.
  Stats render(const Scene& scene, const Camera& camera, const Settings& settings, const FrameView& view);

  /// A frame for each camera, as if each were rendered alone. Small ones are drawn side by side, which is quicker.
  /// Each view's motion is since the same view of the last call.
  [[nodiscard]] std::vector<Frame> render(const Scene& scene, std::span<const Camera> cameras,
                                          const Settings& settings = {});

  /// Refills as many `frames` as there are cameras.
  void render(const Scene& scene, std::span<const Camera> cameras, const Settings& settings, std::span<Frame> frames);

  /// Queues a frame, to be drawn in its turn on another thread, and returns at once unless the queue is full. The scene
  /// may be changed or destroyed meanwhile. Every error of the frame arrives through the future. An earlier frame can
  /// be moved into `spare`, so that its memory is used again.
  [[nodiscard]] FutureFrame submit(const Scene& scene, const Camera& camera, const Settings& settings = {},
                                   Frame spare = {});

  /// Adds `samples` paths to each pixel of the last frame, which must be a single one of `Mode::path`: at least 1, and
  /// up to `max_path_samples` in all. Refills `frame` with the better picture. It shows the scene as it was then, with
  /// the same outputs, and reports no progress.
  void refine(int samples, Frame& frame);

  /// Makes the next frame a first one, with no motion and nothing reused. Memory and acceleration structures stay.
  /// Nothing but motion needs this, not even after a cut.
  void forget_history();

  /// What shows at the centre of a pixel in a frame of `size`. The pixel must lie in the frame.
  [[nodiscard]] RayHit pick(const Scene& scene, const Camera& camera, Size size, int x, int y);

  /// The closest hit of each ray. Rays pass hidden instances and the holes of alpha masks, but not glass.
  [[nodiscard]] std::vector<RayHit> intersect(const Scene& scene, std::span<const Ray> rays,
                                              Faces faces = Faces::visible);

  /// Whether each ray would hit anything with `Faces::both`. This is quicker than finding what.
  [[nodiscard]] std::vector<bool> occluded(const Scene& scene, std::span<const Ray> rays);

  /// What it really uses on this machine.
  [[nodiscard]] int threads() const;
  [[nodiscard]] Simd simd() const;

 private:
  struct State;
  [[nodiscard]] detail::Engine& engine() const;

  std::unique_ptr<State> state_;
};

}  // namespace tessera
