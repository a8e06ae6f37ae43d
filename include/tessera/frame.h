// The results of rendering: colour images, AOVs (arbitrary output variables) and statistics.
#pragma once

#include <tessera/image.h>

#include <cstdint>

namespace tessera {

/// Wall-clock times in milliseconds. Where several stages run in one tile's task, the task's time is divided among them
/// in proportion to their work.
struct Timings {
  double total = 0;
  double prepare = 0;  ///< Building meshlets, mip levels and ray-tracing BVHs for the parts of the scene that changed.
  double cull = 0;     ///< Frustum and occlusion culling of instances and meshlets.
  double setup = 0;    ///< Triangle setup and binning.
  double raster = 0;   ///< Coverage, depth tests and alpha tests.
  double resolve = 0;  ///< Resolving the visibility buffer into the G-buffer: attributes and textures.
  double light = 0;    ///< Lighting that needs no rays.
  double trace = 0;    ///< All ray tracing, including the shading of the rays' hits.
  double reuse = 0;    ///< Reading and writing the temporal reprojection cache (`Reuse`).
  double lens = 0;     ///< Depth of field and bloom.
  double encode = 0;   ///< Tone mapping, the MSAA resolve, and writing, upscaling and forwarding images.

  // These two are set only by `Renderer::submit`, and are not part of `total`. The side that waits is not the
  // bottleneck.
  double caller_waited = 0;    ///< The caller's wait for a free slot in the queue, and in `FutureFrame::get`.
  double renderer_waited = 0;  ///< The renderer's idle time from the end of the previous frame to this submission.

  double denoise = 0;  ///< The denoiser of `Mode::path`. It is a part of `total`.
};

/// Culling results, for instances or for the meshlets (clusters of about 100 triangles) of the drawn instances.
/// Instances with `visible = false` are not counted. In `Mode::ray` and `path`, all counts are 0.
struct CullCounts {
  std::uint64_t drawn = 0;
  std::uint64_t late = 0;      ///< The part of `drawn` that was wrongly predicted to be occluded.
  std::uint64_t outside = 0;   ///< Frustum-culled; for meshlets, also backface-culled.
  std::uint64_t occluded = 0;  ///< An occluded group of instances counts in full, even if partly outside the frustum.
};

/// Statistics of one frame. The counts do not depend on the number of threads, but the culling counts depend on earlier
/// frames. Lines and points are counted as triangles.
struct Stats {
  Timings ms;
  CullCounts instances, clusters;      ///< `clusters` are meshlets.
  std::uint64_t triangles_drawn = 0;   ///< Triangles that reach triangle setup.
  std::uint64_t triangles_culled = 0;  ///< Triangles culled before setup, with their instance or meshlet.
  std::uint64_t triangles_binned = 0;  ///< Triangles that pass setup. Each piece of a clipped triangle counts.
  std::uint64_t samples_shaded = 0;    ///< One per visible triangle in each sampled pixel, and one per secondary hit.
  std::uint64_t rays = 0;              ///< Camera, shadow, reflection and refraction rays.
  int path_samples = 0;                ///< In `Mode::path`, the most samples that any pixel has so far.

  /// The resolution at which colour was rendered, before upscaling. It differs from the frame's only with dynamic
  /// resolution or supersampling.
  Size drawn_size;
  // These three count the pixels of `drawn_size`, or, with a region, of the tiles that the region overlaps.
  std::uint64_t pixels_sampled = 0;       ///< Pixels with their exact value: all, if no approximation is on.
  std::uint64_t pixels_interpolated = 0;  ///< By selective sampling, which in `Mode::hybrid` affects only traced light.
  std::uint64_t pixels_reused = 0;        ///< Pixels taken from the temporal reprojection cache.

  // These two are set only with reuse, dynamic resolution or forwarding.
  bool cut = false;   ///< True after a camera cut: the previous frame was unusable, or there was none.
  double change = 0;  ///< The largest screen-space motion, as a fraction of the frame's longer side: at most 1.

  float exposure = 1;  ///< The exposure of the colour, however it was chosen.
};

/// The images of a rendered frame. An image that `Settings::outputs` did not request is empty.
struct Frame {
  Image<Rgba8> color;       ///< sRGB with straight alpha, after exposure and tone mapping.
  Image<RgbaFloat> linear;  ///< Linear HDR radiance with straight alpha, before exposure and tone mapping.

  // AOVs (data outputs). Each describes the surface at the pixel's centre, and is zero where there is no surface.
  Image<float> depth;          ///< View-space depth: the distance along the view axis, in scene units.
  Image<Xyz> normals;          ///< World-space unit normals, without normal mapping, flipped to the visible side.
  Image<XyzDouble> positions;  ///< World-space positions, in scene units.
  Image<std::uint32_t> instance_ids;  ///< `InstanceId::number()`.
  Image<std::uint32_t> triangle_ids;  ///< Counted from 1 in each mesh, in input order.
  Image<std::uint32_t> labels;        ///< `Instance::label`, for semantic segmentation.
  /// Motion vectors in pixels, x right and y down: the current position minus the previous one. See
  /// `Settings::motion_since`. NaN if the surface was behind the camera.
  Image<Xy> motion;
  Image<RgbaFloat> base_color;  ///< Linear base colour (albedo), with an alpha of 1.
  Image<Xy> uv;                 ///< The mesh's `uv0`.

  Image<Rgba8> sampled;  ///< Debug view: sampled pixels are white, interpolated ones black, and reused ones blue.
  /// Debug view: the depth that occlusion culling reprojected from the previous frame, in blocks of 8 x 8 pixels, or 0
  /// where the depth is unknown. Requesting this image makes `Occlusion::on` act as `Occlusion::warp`.
  Image<float> warped_depth;
  Stats stats;

  Image<Xyz> shading_normals;  ///< An AOV like `normals`, with the normal maps of lit materials applied.
  Image<Rgb8> rgb;             ///< `color` without its alpha, in the layout that most vision code expects.

  // The guides of the denoisers, for `Mode::path` only. Each is a mean over the pixel's samples, in which a miss counts
  // as zero. They follow mirrors and clear glass to the first rough surface.
  Image<RgbaFloat> guide_albedo;  ///< The linear albedo of all lobes together, with an alpha of 1.
  Image<Xyz> guide_normals;       ///< World-space normals with normal maps. They are shorter than 1 where they vary.
};

/// The images of a `Frame`, as views of the caller's own memory. An output whose view is empty is not rendered.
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
  ImageView<Xyz> shading_normals{};
  ImageView<Rgb8> rgb{};
  ImageView<RgbaFloat> guide_albedo{};
  ImageView<Xyz> guide_normals{};
};

}  // namespace tessera
