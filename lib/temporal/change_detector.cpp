#include "temporal/change_detector.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

namespace tessera {
namespace {

// About this many depth samples are reprojected. More samples would find smaller objects, at 0.2 microseconds each.
constexpr double reprojected_depth_samples = 400;

// Changed bounds are merged down to this number, since every block of reused pixels is tested against each box.
constexpr std::size_t max_changed_bounds = 64;

using SlotList = std::vector<std::uint32_t>;

// Returns the settings that affect the exact image, except for MSAA.
auto appearance_settings(const Settings& s) {
  return std::tie(s.size, s.mode, s.shading, s.texture_anisotropy, s.environment, s.background, s.ground, s.tone_map,
                  s.exposure, s.depth_of_field, s.bloom, s.point_size, s.line_width, s.shadows, s.environment_rays,
                  s.reflections, s.bounces, s.up, s.ambient, s.background_image, s.lod, s.skybox, s.supersampling,
                  s.reflection_cutoff, s.eye_dome_lighting, s.auto_point_size, s.scene_lights, s.key_light,
                  s.environment_follows_camera);
}

bool turns_lights(const Camera& before, const Camera& now, const Settings& settings) {
  return (settings.key_light || settings.environment_follows_camera) && before.pose().linear() != now.pose().linear();
}

bool is_same_view(const Camera& first, const Camera& second, Size size) {
  const auto lens_of = [&](const Camera& camera) {
    const auto [fx, fy, cx, cy, distortion] = camera.intrinsics(size);
    return std::tuple(fx, fy, cx, cy, distortion, camera.projection(), camera.near_depth(), camera.far_depth());
  };
  return first.pose().matrix() == second.pose().matrix() && lens_of(first) == lens_of(second);
}

const Instance* visible_instance(const SceneData& scene, std::size_t slot) {
  const Instance* instance = slot < scene.instances.end() ? scene.instances.at(slot) : nullptr;
  return instance != nullptr && instance->visible ? instance : nullptr;
}

bool is_listed(const auto& id, const SlotList& slots) {
  return id && std::ranges::binary_search(slots, detail::Access::slot(id));
}

// Compares two states of a scene, in the slots that their tables report as possibly edited.
struct SceneComparison {
  void compare_lights(const SlotList& slots) const {
    const auto value_of = [](const Light& l) {
      return std::tie(l.type, l.color.r, l.color.g, l.color.b, l.intensity, l.position, l.direction, l.range,
                      l.inner_angle, l.outer_angle, l.casts_shadows, l.attenuation, l.shadows_start_at_position,
                      l.radius, l.angular_diameter);
    };
    for (const std::uint32_t slot : slots) {
      const std::array lights{slot < before.lights.end() ? before.lights.at(slot) : nullptr,
                              slot < now.lights.end() ? now.lights.at(slot) : nullptr};
      if (lights[0] != nullptr && lights[1] != nullptr && value_of(*lights[0]) == value_of(*lights[1])) continue;
      for (const Light* light : lights) {
        if (light == nullptr) continue;
        const bool is_unbounded = light->type == LightType::directional || std::isinf(light->range);
        const Vec3 reach = Vec3::Constant(light->range);
        if (!is_unbounded) change.changed_bounds.emplace_back(light->position - reach, light->position + reach);
        change.affects_all_surfaces |= is_unbounded;
        change.appearance_changed = true;
      }
    }
    // The default studio lighting applies only to a scene without lights.
    change.affects_all_surfaces |= (before.lights.size() == 0) != (now.lights.size() == 0);
  }

  // Returns the number of instances that were added or removed, or whose number of triangles has changed.
  [[nodiscard]] std::size_t compare_instances(SlotList slots, const SlotList& meshes, const SlotList& materials) const {
    const auto is_rebuilt = [&](const Instance& instance) {
      return is_listed(instance.mesh, meshes) || is_listed(instance.material, materials);
    };
    for (std::uint32_t slot = 0; slot < now.instances.end() && meshes.size() + materials.size() > 0; ++slot) {
      const Instance* instance = visible_instance(now, slot);
      if (instance != nullptr && is_rebuilt(*instance)) slots.push_back(slot);
    }
    std::ranges::sort(slots);
    slots.erase(std::unique(slots.begin(), slots.end()), slots.end());

    std::size_t exchanged = 0;
    for (const std::uint32_t slot : slots) {
      const Instance *old = visible_instance(before, slot), *current = visible_instance(now, slot);
      if (old != nullptr && current != nullptr && before.instances.id_at(slot) == now.instances.id_at(slot) &&
          before.mesh_of(*old).triangle_count() == now.mesh_of(*current).triangle_count()) {
        const bool is_restyled = old->mesh != current->mesh || old->material != current->material ||
                                 old->casts_shadows != current->casts_shadows ||
                                 old->receives_shadows != current->receives_shadows;
        change.appearance_changed |= is_restyled || is_listed(current->material, materials);
        if (is_rebuilt(*current) || is_restyled || old->transform.matrix() != current->transform.matrix())
          add_moved_instance(box_of(before, *old), box_of(now, *current));
      } else if (old != nullptr || current != nullptr) {
        if (old != nullptr) change.changed_bounds.push_back(box_of(before, *old));
        if (current != nullptr) change.changed_bounds.push_back(box_of(now, *current));
        ++exchanged;
      }
    }
    return exchanged;
  }

  // Records an instance's old and new bounds. Its screen-space motion is measured at the centre of the bounds.
  void add_moved_instance(const Bounds& from, const Bounds& to) const {
    change.changed_bounds.push_back(from.intersects(to) ? from.merged(to) : from);
    if (!from.intersects(to)) change.changed_bounds.push_back(to);
    const ImagePoint end = camera.project(to.center(), size);
    if (std::isfinite(end.x) && !screen_bounds(to, camera, size).isEmpty())
      change.amount = std::max(change.amount, screen_displacement(last_camera.project(from.center(), size), end, size));
  }

  static Bounds box_of(const SceneData& scene, const Instance& instance) {
    return transformed(scene.mesh_of(instance).vertices().box(), scene.placement(instance));
  }

  const SceneData &before, &now;
  const Camera &last_camera, &camera;
  Size size;
  Change& change;
};

// Reduces the boxes to `max_changed_bounds`, by merging neighbours along the longest axis of their union.
void merge_boxes(std::vector<Bounds>& boxes) {
  std::erase_if(boxes, [](const Bounds& box) { return box.isEmpty(); });
  if (boxes.size() <= max_changed_bounds) return;
  Bounds all;
  for (const Bounds& box : boxes) all.extend(box);
  Eigen::Index axis = 0;
  all.sizes().maxCoeff(&axis);
  std::ranges::sort(boxes, {}, [&](const Bounds& box) { return box.min()[axis]; });
  std::vector<Bounds> merged(max_changed_bounds);
  for (std::size_t i = 0; i < boxes.size(); ++i) merged[i * max_changed_bounds / boxes.size()].extend(boxes[i]);
  boxes = std::move(merged);
}

}  // namespace

Eigen::AlignedBox2d screen_bounds(const Bounds& box, const Camera& camera, Size size) {
  Eigen::AlignedBox2d pixels;
  for (int i = 0; i < 8; ++i) {
    const ImagePoint point = camera.project(box.corner(static_cast<Bounds::CornerType>(i)), size);
    if (std::isfinite(point.x + point.y)) pixels.extend(Eigen::Vector2d(point.x, point.y));
  }
  return pixels.clamp({Eigen::Vector2d::Zero(), Eigen::Vector2d(size.width, size.height)});
}

Change ChangeDetector::compare(const Scene& scene, const Camera& camera, const Settings& settings) {
  const std::optional<FrameInputs> last = std::exchange(last_, std::nullopt);
  const SceneData& now = detail::Access::read(scene);
  const SlotList instances = now.instances.changes(instances_), meshes = now.meshes.changes(meshes_),
                 materials = now.materials.changes(materials_), lights = now.lights.changes(lights_);
  if (!last || appearance_settings(last->settings) != appearance_settings(settings)) return {};
  CutDetector cuts(last->camera, camera, settings.size);
  if (cuts.is_cut() || turns_lights(last->camera, camera, settings)) return {};

  const SceneData& before = detail::Access::read(last->scene);
  Change change{.cut = false, .amount = 0};
  const SceneComparison comparison{before, now, last->camera, camera, settings.size, change};
  comparison.compare_lights(lights);
  if (const std::size_t exchanged = comparison.compare_instances(instances, meshes, materials); exchanged > 0) {
    cuts.add_exchanged_instances(exchanged, last->scene.counts(), scene.counts());
    change.amount = 1;
  }
  merge_boxes(change.changed_bounds);
  change.is_static = change.changed_bounds.empty() && !change.affects_all_surfaces &&
                     is_same_view(last->camera, camera, settings.size);
  if (!change.is_static) change.amount = std::max(change.amount, reproject_sparse_depth(*last, now, cuts));
  return cuts.is_cut() ? Change{} : change;
}

double ChangeDetector::reproject_sparse_depth(const FrameInputs& last, const SceneData& now, CutDetector& cuts) const {
  constexpr double environment_depth = 1e20;
  const SceneData& before = detail::Access::read(last.scene);
  const Size size = last.settings.size, grid = sparse_depth_.grid;
  const int step = std::max(static_cast<int>(std::sqrt(area_of(grid) / reprojected_depth_samples)), 1);
  const bool environment_moves = last.settings.background.shows_environment && sparse_depth_.perspective;
  double max_displacement = 0;
  for (int y = step / 2; y < grid.height; y += step) {
    for (int x = step / 2; x < grid.width; x += step) {
      const auto [reversed_z, instance] = sparse_depth_.samples[y * grid.width + x];
      const Instance *old = visible_instance(before, instance - 1), *current = visible_instance(now, instance - 1);
      ImagePoint sample{(x * block_size + 0.5) * size.width / sparse_depth_.frame.width,
                        (y * block_size + 0.5) * size.height / sparse_depth_.frame.height, environment_depth};
      Transform motion = Transform::Identity();
      if (old != nullptr && current != nullptr) {
        sample.depth = sparse_depth_.perspective ? 1 / reversed_z : -reversed_z;
        if (old->transform.matrix() != current->transform.matrix())
          motion = current->transform * old->transform.inverse();
      } else if (instance != no_instance || !environment_moves || last.camera.unproject(sample, size).hasNaN()) {
        continue;
      }
      max_displacement = std::max(max_displacement, cuts.add_depth_sample(sample, motion));
    }
  }
  return cuts.depth_sample_count() > 0 ? max_displacement : 1;
}

void ChangeDetector::remember(const Scene& scene, const Camera& camera, const Settings& settings, SparseDepth& depth) {
  std::swap(sparse_depth_, depth);
  last_ = {scene, camera, settings};
  last_->settings.shader = nullptr;  // These members may hold the caller's resources, which must not be kept alive.
  last_->settings.on_progress = nullptr;
  last_->settings.on_warning = nullptr;
  last_->settings.forwarding.reset();
  last_->settings.motion_since.reset();
}

}  // namespace tessera
