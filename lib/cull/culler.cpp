#include "cull/culler.h"

#include <algorithm>
#include <array>
#include <unordered_map>
#include <utility>

#include "scene/cut_detector.h"

namespace tessera {
namespace {

// A scene with fewer triangles for each pixel spends its time on the pixels, and is not worth culling.
constexpr double min_triangles_per_pixel = 0.25;

// The cut detector gets a grid of this many Hi-Z texels on each side. More samples find smaller occluders.
constexpr int cut_samples_per_side = 12;

// A warped Hi-Z buffer with a greater fraction of disoccluded texels hides too little to be used.
constexpr float max_disoccluded_fraction = 0.5f;

// The limits of the exponential back-off after culling has cost more than it saved. Longer pauses waste fewer attempts,
// but are slower to notice that culling would help again.
constexpr int min_pause_frames = 8, max_pause_frames = 64;

Counts visible_counts(const InstanceBvh& bvh) {
  return {.triangles = bvh.root().triangles, .instances = bvh.root().instances};
}

}  // namespace

Culler::Phase Culler::first_phase(const SceneData& scene, InstanceBvh& bvh, const Viewpoint& viewpoint,
                                  const ViewConstants& view, Occlusion occlusion, DrawTable& draws) {
  if (std::exchange(lineage_, scene.lineage).lock() != scene.lineage) forget_history();
  bvh_ = &bvh;
  InstanceBvh::Moves moves = bvh.take_moves();
  if (previous_ && previous_->view.size != view.size) previous_.reset();
  if (previous_) previous_->moves = std::move(moves);

  const bool automatic = occlusion == Occlusion::on;
  const bool worthwhile = static_cast<double>(bvh_->root().triangles) >= min_triangles_per_pixel * area_of(view.size);
  const bool wanted = automatic ? worthwhile : occlusion != Occlusion::off;
  culling_ = wanted && (!automatic || pause_frames_ == 0);
  // The last frame of a pause records depth for the next frame.
  recording_ = culling_ || (wanted && pause_frames_ == 1);
  pause_frames_ = std::max(pause_frames_ - 1, 0);
  warped_ = false;

  const OcclusionTest test = culling_ ? choose_test(scene, viewpoint, view, occlusion) : OcclusionTest{};
  early_ = CullPass(kernels_, scene, *bvh_, viewpoint, view, test, draws).run(std::array{BvhItem{bvh_->top(), 0}});
  late_ = {};
  previous_.reset();
  if (!recording_) return {early_.ranges, no_feedback()};
  hiz_.resize(view.size);
  occludees_.assign(std::move(early_.occludees), view.size);
  return {early_.ranges, {OcclusionFeedback::hiz_and_occludees, hiz_, occludees_}};
}

OcclusionTest Culler::choose_test(const SceneData& scene, const Viewpoint& viewpoint, const ViewConstants& view,
                                  Occlusion occlusion) {
  if (!previous_ || (occlusion == Occlusion::on && !has_usable_history(viewpoint)))
    return {OcclusionTest::far_or_small};
  if (occlusion != Occlusion::warp) {
    occluders_.build(hiz_, view.size, prediction_slack);
    return {OcclusionTest::occluded_in_previous_frame, &occluders_, &*previous_};
  }
  warped_ = true;
  if (warp_depth(scene, viewpoint, view) > max_disoccluded_fraction) return {OcclusionTest::far_or_small};
  occluders_.build(warp_.warped(), view.size, prediction_slack);
  return {OcclusionTest::behind_occluders, &occluders_};
}

bool Culler::has_usable_history(const Viewpoint& viewpoint) const {
  const Size size = viewpoint.full_size();
  CutDetector cuts(previous_->viewpoint.camera(), viewpoint.camera(), size);
  const auto removed = std::ranges::count_if(previous_->moves, [](const auto& move) { return !move.second; });
  cuts.add_exchanged_instances(removed, previous_->counts, visible_counts(*bvh_));

  // A turn of the camera does not change what occludes what. The samples turn with it, so that only parallax counts.
  Transform turned = previous_->viewpoint.camera().pose();
  turned.linear() = viewpoint.camera().pose().linear();
  const Transform turn = turned * previous_->viewpoint.camera().pose().inverse();
  for (int i = 0; i < cut_samples_per_side * cut_samples_per_side; ++i) {
    const int column = i % cut_samples_per_side, row = i / cut_samples_per_side;
    const double u = (column + 0.5) / cut_samples_per_side, v = (row + 0.5) / cut_samples_per_side;
    const int x = static_cast<int>(u * hiz_.size.width), y = static_cast<int>(v * hiz_.size.height);
    if (const float z = hiz_.reversed_z[y * hiz_.size.width + x]; z != no_occluder)
      cuts.add_depth_sample({u * size.width, v * size.height, previous_->view.reversed_z(z)}, turn);
  }
  return cuts.depth_sample_count() > 0 && !cuts.is_cut();
}

// Reprojects the previous Hi-Z buffer, and returns the fraction of disoccluded texels. Each texel's instance is first
// replaced by the index of its reprojection matrix. Matrix 0 serves all static instances.
float Culler::warp_depth(const SceneData& scene, const Viewpoint& viewpoint, const ViewConstants& view) {
  const Transform previous_world = previous_->viewpoint.from_eye();
  std::vector<Matrix<4>> matrices{viewpoint.to_clip(previous_world)};
  std::unordered_map<int, int> matrix_indices;
  const auto matrix_index_of = [&](int instance) {
    const auto move = previous_->moves.find(instance - 1);
    if (move == previous_->moves.end()) return 0;
    const std::optional<Transform>& before = move->second;
    if (!before) return MotionSources::removed;
    const auto [known, is_new] = matrix_indices.try_emplace(instance, matrices.size());
    if (is_new)
      matrices.push_back(
          viewpoint.to_clip(scene.placement(*scene.instances.at(instance - 1)) * before->inverse() * previous_world));
    return known->second;
  };
  for (int last = no_instance, matrix_index = 0; int& instance : std::span(hiz_.instance).first(hiz_.area())) {
    if (instance != last) matrix_index = matrix_index_of(last = instance);
    instance = matrix_index;
  }
  return warp_.run({hiz_, previous_->view, view, matrices});
}

Culler::Phase Culler::second_phase(const SceneData& scene, const Viewpoint& viewpoint, const ViewConstants& view,
                                   DrawTable& draws) {
  occluders_.build(hiz_, view.size, 0);
  late_ = CullPass(kernels_, scene, *bvh_, viewpoint, view, {OcclusionTest::behind_occluders, &occluders_}, draws)
              .run(occludees_.visible_items());
  return {late_.ranges, {OcclusionFeedback::hiz, hiz_, occludees_}};
}

void Culler::finish(const Viewpoint& viewpoint, const ViewConstants& view, int redrawn_tiles, Stats& stats) {
  const auto counts = [](std::uint64_t all, std::uint64_t early, std::uint64_t late, std::uint64_t outside) {
    return CullCounts{early + late, late, outside, all - early - late - outside};
  };
  stats.instances = counts(bvh_->root().instances, early_.instances_drawn, late_.instances_drawn,
                           early_.instances_outside + late_.instances_outside);
  stats.clusters = counts(early_.meshlets_tested + late_.meshlets_tested, early_.meshlets_drawn, late_.meshlets_drawn,
                          early_.meshlets_outside + late_.meshlets_outside);
  stats.triangles_culled = bvh_->root().triangles - stats.triangles_drawn;
  const double tiles = area_of({divide_up(view.size.width, tile_size), divide_up(view.size.height, tile_size)});
  if (culling_) update_pause(view, redrawn_tiles / tiles, stats);
  if (!culling_ && stats.triangles_drawn > 2 * last_culled_frame_triangles_)
    pause_frames_ = std::min(pause_frames_, 1);  // A pause ends early if twice as many triangles have come into view.
  if (recording_) previous_ = {viewpoint, view, visible_counts(*bvh_), {}};
}

// Pauses occlusion culling if it cost more than it saved in this frame. Both amounts are estimated in units of one
// drawn triangle. They come from counts and not from the clock, so that a sequence always makes the same decisions.
void Culler::update_pause(const ViewConstants& view, double redrawn_fraction, const Stats& stats) {
  // The triangles that an occluded meshlet saves, and the fraction of its triangles that an occluded instance saves.
  constexpr double per_meshlet = 90, front_facing_fraction = 0.5;
  // The costs of writing the Hi-Z buffer, and of rasterizing a tile again.
  constexpr double per_pixel = 0.06, per_redrawn_sample = 0.2;
  // The costs per drawn triangle: of testing its meshlet, and of drawing it again.
  constexpr double per_drawn = 0.04, per_redrawn = 0.4;
  const auto real = [](std::uint64_t count) { return static_cast<double>(count); };
  const double per_instance =
      front_facing_fraction * real(bvh_->root().triangles) / std::max(real(bvh_->root().instances), 1.0);
  const double saved = real(stats.instances.occluded) * per_instance + real(stats.clusters.occluded) * per_meshlet;
  const double spent = area_of(view.size) * (per_pixel + per_redrawn_sample * view.samples * redrawn_fraction) +
                       real(stats.triangles_drawn) * (per_drawn + per_redrawn * redrawn_fraction);
  last_culled_frame_triangles_ = stats.triangles_drawn;
  pause_frames_ = last_pause_frames_ =
      saved >= spent ? 0 : std::clamp(2 * last_pause_frames_, min_pause_frames, max_pause_frames);
}

void Culler::write_warped_depth(const ViewConstants& view, ImageView<float> image) const {
  const HiZBuffer& grid = warp_.warped();
  for (int y = 0; y < image.size().height; ++y) {
    for (int x = 0; x < image.size().width; ++x) {
      const float reversed_z =
          warped_ ? grid.reversed_z[y / hiz_texel_size * grid.size.width + x / hiz_texel_size] : no_occluder;
      image(x, y) = reversed_z == no_occluder ? 0 : view.reversed_z(reversed_z);
    }
  }
}

void Culler::forget_history() {
  previous_.reset();
  pause_frames_ = last_pause_frames_ = 0;
  warped_ = false;
}

}  // namespace tessera
