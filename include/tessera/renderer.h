// The renderer: single frames, batches of views, asynchronous frames and ray queries.
#pragma once

#include <tessera/annotation.h>
#include <tessera/camera.h>
#include <tessera/export.h>
#include <tessera/frame.h>
#include <tessera/future_frame.h>
#include <tessera/ray.h>
#include <tessera/scene.h>
#include <tessera/settings.h>
#include <tessera/thumbnail.h>

#include <cstddef>
#include <filesystem>
#include <memory>
#include <span>
#include <vector>

namespace tessera {

namespace detail {
struct Engine;
}

/// SIMD instruction sets, from the narrowest vectors to the widest.
enum class Simd { scalar, sse4, neon, avx2, avx512 };

/// Upper bounds on the resources that a renderer uses.
struct RendererOptions {
  /// The number of threads, including the caller's. 0 means as many as the affinity mask and a container's CPU quota
  /// allow.
  int threads = 0;
  Simd simd = Simd::avx512;
  /// At least 1: the maximum number of frames that are submitted and not yet finished.
  int frames_in_flight = 2;
};

/// One view of a batch. A copy of a scene takes constant time, and shares all that is not edited.
struct View {
  Scene scene;
  Camera camera;
  FrameView targets{};  ///< The caller's memory. No two views may write the same pixels.
};

/// Renders frames and answers ray queries. It reuses its working memory, so keep one renderer for a whole sequence.
///
/// Except for motion vectors, reuse and dynamic resolution, a frame depends only on the scene, the camera and the
/// settings. Renderers on different threads may share a scene. Calls to one renderer from several threads are
/// serialized, and run after the frames in flight. A value out of range throws `ArgumentError`, and a failed allocation
/// throws `OutOfMemory`.
class TESSERA_API Renderer {
 public:
  explicit Renderer(const RendererOptions& options = {});
  Renderer(Renderer&&) noexcept;
  Renderer& operator=(Renderer&&) noexcept;
  /// Cancels the frames in flight, and waits for the tiles that are being rendered. The frames' futures stay valid.
  ~Renderer();

  [[nodiscard]] Frame render(const Scene& scene, const Camera& camera, const Settings& settings = {});

  /// Renders into `frame`, and reuses its memory if the size is unchanged.
  void render(const Scene& scene, const Camera& camera, const Settings& settings, Frame& frame);

  /// Renders into the caller's buffers, which must have the size of the frame, or of its region. The non-empty views
  /// select the outputs; `settings.outputs` is ignored.
  Stats render(const Scene& scene, const Camera& camera, const Settings& settings, const FrameView& view);

  /// Returns one frame per camera, each as if it were rendered alone. A view's motion vectors are relative to the view
  /// with the same index in the previous call.
  [[nodiscard]] std::vector<Frame> render(const Scene& scene, std::span<const Camera> cameras,
                                          const Settings& settings = {});

  /// Renders into `frames`, which has one element per camera, and reuses their memory.
  void render(const Scene& scene, std::span<const Camera> cameras, const Settings& settings, std::span<Frame> frames);

  /// Renders a batch of views, each with its own scene and camera, into the caller's memory. Each equals the view
  /// rendered alone, and its motion vectors are relative to the view with the same index in the previous call. As for a
  /// single `FrameView`, `settings.outputs` is ignored.
  ///
  /// Views of up to 640 x 480 pixels are rendered side by side, and larger ones in turn. Both ways use all threads.
  std::vector<Stats> render(std::span<const View> views, const Settings& settings = {});

  /// Renders a product picture of any model: centred, upright, in a studio, on white, with a contact shadow. It frames
  /// the silhouette and fits the textures to the picture, on a copy of the scene.
  [[nodiscard]] Frame thumbnail(const Scene& model, const ThumbnailOptions& options = {});

  /// This loads the model too, and throws what `load` throws. To set limits for an untrusted file, call `load`
  /// yourself.
  [[nodiscard]] Frame thumbnail(const std::filesystem::path& model, const ThumbnailOptions& options = {});

  /// Returns `frames` thumbnails in which the model turns once under fixed light. See `AnimationWriter`.
  [[nodiscard]] std::vector<Frame> thumbnail_turntable(const Scene& model, std::size_t frames,
                                                       const ThumbnailOptions& options = {});

  /// Returns one image with a thumbnail for each of the `standard_views`, all at one scale.
  [[nodiscard]] Image<Rgba8> thumbnail_sheet(const Scene& model, const ThumbnailOptions& options = {});

  /// Returns the amodal mask, the boxes and the visible fraction of each object that would cover a pixel if nothing hid
  /// it, in the order of their first instances. They match the instance ids that `render` gives. Of the settings, only
  /// the size, the mode, the level of detail, and the sizes of points and lines affect them. The call leaves the
  /// renderer's history alone.
  [[nodiscard]] std::vector<Annotation> annotate(const Scene& scene, const Camera& camera,
                                                 const Settings& settings = {}, Grouping grouping = Grouping::object);

  /// Queues a frame for asynchronous rendering, in submission order, and returns at once unless the queue is full. The
  /// scene may be changed or destroyed after the call. All of the frame's errors are reported through the future. Move
  /// an earlier frame into `spare` to reuse its memory.
  [[nodiscard]] FutureFrame submit(const Scene& scene, const Camera& camera, const Settings& settings = {},
                                   Frame spare = {});

  /// Progressive rendering: adds `samples` samples per pixel to the previous frame, which must be a single view in
  /// `Mode::path`, and writes the result to `frame`. `samples` is at least 1, and the total is at most
  /// `max_path_samples`. The scene and the outputs are those of the original call, and `on_progress` is not called.
  void refine(int samples, Frame& frame);

  /// Discards the temporal history, so that the next frame has zero motion vectors and reuses nothing. Working memory
  /// and acceleration structures are kept. Only motion vectors need this call; the other features detect camera cuts.
  void forget_history();

  /// Frees the working memory and the history, which otherwise stay at their peak size. The next frame builds what it
  /// needs again. Meshlets, mip levels and the BVHs of meshes belong to their scenes. The renderer lets go of a
  /// destroyed scene's meshes here, or in its next frame.
  void release_memory();

  /// Picking: returns the surface at the centre of pixel (`x`, `y`) in a frame of `size`. The pixel must lie in the
  /// frame.
  [[nodiscard]] RayHit pick(const Scene& scene, const Camera& camera, Size size, int x, int y);

  /// Returns the closest hit of each ray. Rays ignore invisible instances and texels that fail the alpha test, but hit
  /// transmissive surfaces.
  [[nodiscard]] std::vector<RayHit> intersect(const Scene& scene, std::span<const Ray> rays,
                                              Faces faces = Faces::visible);

  /// Writes the closest hits into the caller's spans, with the normals, labels and base colours that are asked for.
  void intersect(const Scene& scene, std::span<const Ray> rays, const RayHitView& hits, Faces faces = Faces::visible);

  /// Any-hit query: returns whether each ray hits anything, with `Faces::both`. This is faster than `intersect`.
  [[nodiscard]] std::vector<bool> occluded(const Scene& scene, std::span<const Ray> rays);

  /// Writes 1 for each ray that hits anything, and 0 for the others. `results` has one element per ray.
  void occluded(const Scene& scene, std::span<const Ray> rays, std::span<std::uint8_t> results);

  /// The thread count and the instruction set that the renderer actually uses on this machine.
  [[nodiscard]] int threads() const;
  [[nodiscard]] Simd simd() const;

 private:
  struct State;
  [[nodiscard]] detail::Engine& engine() const;

  std::unique_ptr<State> state_;
};

}  // namespace tessera
