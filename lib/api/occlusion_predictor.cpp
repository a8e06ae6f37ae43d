// `OcclusionPredictor` warps the caller's depth image into a new view, and tests boxes against the result.
#include <tessera/occlusion.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <mutex>

#include "api/dispatch.h"
#include "api/validation.h"
#include "core/check.h"
#include "core/platform/fork.h"
#include "core/threads.h"
#include "cull/instance_bvh.h"
#include "cull/occluders.h"
#include "cull/warp.h"

namespace tessera {
namespace {

void build_hiz_from_depth(ImageView<const float> depth, const ViewConstants& view, HiZBuffer& hiz) {
  hiz.resize(depth.size());
  parallel_for(hiz.size.height, [&](std::size_t row) {
    float* texels = &hiz.reversed_z[row * hiz.size.width];
    std::fill_n(texels, hiz.size.width, std::numeric_limits<float>::max());
    const int top = static_cast<int>(row) * hiz_texel_size;
    for (int y = top; y < std::min(top + hiz_texel_size, depth.size().height); ++y) {
      for (int x = 0; x < depth.size().width; ++x) {
        const float value = depth(x, y);
        texels[x / hiz_texel_size] = std::min(texels[x / hiz_texel_size],
                                              value > 0 && std::isfinite(value) ? view.reversed_z(value) : no_occluder);
      }
    }
  });
}

}  // namespace

struct Predictor {
  explicit Predictor(const RendererOptions& options)
      : kernels(choose_kernels(options.simd).frame.cull), arena(options.threads), warp(kernels) {}

  // Returns a mask of the boxes that may be visible, out of 16 camera-relative boxes.
  [[nodiscard]] unsigned visible_mask(const BoxBatch& batch, const ViewConstants& view,
                                      const Matrix<4>& to_clip) const {
    const unsigned inside = kernels.in_view(batch.arrays(), Frustum(view, to_clip));
    ScreenBoxes screen;
    kernels.project(batch.arrays(), view, to_clip, screen);
    return inside & ~occluders.find_occluded(screen, inside);
  }

  // A box that passes is subdivided and tested again, since its screen rectangle and its nearest depth are
  // conservative.
  void query(std::span<const Bounds> boxes, const Viewpoint& viewpoint, std::uint8_t* visible) const {
    const ViewConstants view = viewpoint.view(1);
    const Matrix<4>& to_clip = view.to_clip;
    BoxBatch batch;
    for (int i = 0; i < std::ssize(boxes); ++i) batch.set(i, seen_from(viewpoint.eye(), boxes[i]));
    for (const int i : SetBits(visible_mask(batch, view, to_clip))) {
      visible[i] = visible_mask(BoxBatch(seen_from(viewpoint.eye(), boxes[i]), to_clip), view, to_clip) != 0 ? 1 : 0;
    }
  }

  const CullKernels& kernels;
  Arena arena;
  HiZBuffer hiz;  // Every texel has instance 0, so the warp moves all texels by the camera's motion.
  DepthWarp warp;
  Occluders occluders;
  std::mutex mutex;
};

struct OcclusionPredictor::State : PerProcess<Predictor> {
  using PerProcess::PerProcess;
};

OcclusionPredictor::OcclusionPredictor(const RendererOptions& options) : state_(std::make_unique<State>(options)) {}
OcclusionPredictor::OcclusionPredictor(OcclusionPredictor&&) noexcept = default;
OcclusionPredictor& OcclusionPredictor::operator=(OcclusionPredictor&&) noexcept = default;
OcclusionPredictor::~OcclusionPredictor() = default;

std::vector<bool> OcclusionPredictor::visible(ImageView<const float> depth, const Camera& depth_camera,
                                              const Camera& camera, std::span<const Bounds> boxes) {
  require(state_ != nullptr, "the predictor has been moved from");
  const Size size = depth.size();
  check_frame_size(size, "depth image");
  for (const Camera* one : {&depth_camera, &camera})
    require(is_rectilinear(one->projection(), one->intrinsics(size).distortion),
            "occlusion cannot be predicted for a lens with distortion, a fisheye or a panorama");

  Predictor& predictor = state_->get();
  const std::lock_guard lock(predictor.mutex);
  const Viewpoint previous(depth_camera, size), present(camera, size);
  std::vector<std::uint8_t> visible(boxes.size());
  predictor.arena.run([&] {
    build_hiz_from_depth(depth, previous.view(1), predictor.hiz);
    const Matrix<4> move = present.to_clip(previous.from_eye());
    predictor.warp.run({predictor.hiz, previous.view(1), present.view(1), {&move, 1}});

    predictor.occluders.build(predictor.warp.warped(), size, prediction_slack);
    parallel_for(boxes.size(), bvh_width, [&](std::size_t begin, std::size_t end) {
      predictor.query(boxes.subspan(begin, end - begin), present, &visible[begin]);
    });
  });
  return {visible.begin(), visible.end()};
}

}  // namespace tessera
