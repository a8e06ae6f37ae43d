#pragma once

#include <tessera/image.h>

#include <cstdint>

namespace tessera {

/// Milliseconds of the clock. Stages that share a tile's task share its time in proportion to their work.
struct Timings {
  double total = 0;
  double prepare = 0;  ///< Building clusters, mip levels and the ray tracer's trees for what has changed.
  double cull = 0;     ///< Testing instances and clusters against the view and against occluders.
  double setup = 0;    ///< Setting up and binning triangles.
  double raster = 0;   ///< Coverage, depth tests and alpha masks.
  double resolve = 0;  ///< From visible triangles to the G-buffer: attributes and textures.
  double light = 0;
  double trace = 0;   ///< All rays, with the light that they bring.
  double reuse = 0;   ///< Finding and keeping what `Reuse` takes from frame to frame.
  double lens = 0;    ///< Depth of field and bloom.
  double encode = 0;  ///< Tone mapping, averaging samples, and writing, scaling and forwarding pictures.

  // Only for `Renderer::submit`, and not part of the total. The side that waits has time to spare.
  double caller_waited = 0;    ///< For room in the queue, and in `FutureFrame::get`.
  double renderer_waited = 0;  ///< For this frame to be submitted, since the last one ended.
};

/// What became of instances, or of the clusters of about 100 triangles into which those that are drawn are cut.
/// Hidden instances count nowhere, and in `Mode::ray` and `path` nothing is counted.
struct CullCounts {
  std::uint64_t drawn = 0;
  std::uint64_t late = 0;      ///< Of those drawn: the ones that were wrongly predicted to be occluded.
  std::uint64_t outside = 0;   ///< Of the view; or, for a cluster, facing away.
  std::uint64_t occluded = 0;  ///< A group of instances that is occluded counts whole, even if a part is outside.
};

/// What a frame cost. The counts do not depend on the number of threads; those of culling do depend on earlier frames.
/// Lines and points count among the triangles.
struct Stats {
  Timings ms;
  CullCounts instances, clusters;
  std::uint64_t triangles_drawn = 0;   ///< Those that reach triangle set-up.
  std::uint64_t triangles_culled = 0;  ///< Those dropped earlier, with their instance or their cluster.
  std::uint64_t triangles_binned = 0;  ///< Those that pass set-up, a clipped one counted by its pieces.
  std::uint64_t samples_shaded = 0;    ///< One for each triangle that a sampled pixel shows, and each hit of a bounce.
  std::uint64_t rays = 0;              ///< From the camera, towards lights, reflected and refracted.
  int path_samples = 0;                ///< The paths for each pixel of the picture so far, in `Mode::path`.

  /// Of the colours, before they are scaled up: smaller than the frame only under dynamic resolution.
  Size drawn_size;
  // The pixels of that size, or of the tiles around a region.
  std::uint64_t pixels_sampled = 0;       ///< Those that have their exact value: without savings, all.
  std::uint64_t pixels_interpolated = 0;  ///< In `Mode::hybrid`, only their traced light is.
  std::uint64_t pixels_reused = 0;

  // Only with reuse, dynamic resolution or forwarding.
  bool cut = false;   ///< Nothing of the last frame could be used, or there was none.
  double change = 0;  ///< The farthest that anything has moved, as a share of the frame's longer side: at most 1.
};

/// A rendered picture. An output that `Settings::outputs` did not ask for is empty.
struct Frame {
  Image<Rgba8> color;       ///< sRGB with straight alpha, after exposure and tone mapping.
  Image<RgbaFloat> linear;  ///< Radiance with straight alpha, before exposure and tone mapping.

  // Data outputs: of the surface at each pixel's centre, and all zero where there is none.
  Image<float> depth;  ///< Distance along the view axis, in scene units.
  Image<Xyz> normals;  ///< The mesh's, without normal maps: of unit length, in the world, on the side that is seen.
  Image<XyzDouble> positions;         ///< In the world.
  Image<std::uint32_t> instance_ids;  ///< `InstanceId::number()`.
  Image<std::uint32_t> triangle_ids;  ///< Counted from 1 in each mesh, in the order of its input.
  Image<std::uint32_t> labels;        ///< `Instance::label`.
  /// Pixels that the surface has moved, right and down: see `Settings::motion_since`. NaN if it was behind the camera.
  Image<Xy> motion;
  Image<RgbaFloat> base_color;  ///< Linear, with an alpha of 1.
  Image<Xy> uv;                 ///< The mesh's `uv0`.

  Image<Rgba8> sampled;  ///< White where pixels are sampled, black where interpolated, and blue where reused.
  /// The depth that occlusion culling predicted from the last frame, in squares of 8 x 8 pixels; 0 where it knew none.
  /// Asking for it makes `Occlusion::on` act as `Occlusion::warp`.
  Image<float> warped_depth;
  Stats stats;
};

/// The pictures of a `Frame`, in the caller's own memory. Those that are empty are not made.
struct FrameView {
  ImageView<Rgba8> color{};
  ImageView<RgbaFloat> linear{};
  ImageView<float> depth{};
  ImageView<Xyz> normals{};
  ImageView<XyzDouble> positions{};
  ImageView<std::uint32_t> instance_ids{};
  ImageView<std::uint32_t> triangle_ids{};
  ImageView<std::uint32_t> labels{};
  ImageView<Xy> motion{};
  ImageView<RgbaFloat> base_color{};
  ImageView<Xy> uv{};
  ImageView<Rgba8> sampled{};
  ImageView<float> warped_depth{};
};

}  // namespace tessera
