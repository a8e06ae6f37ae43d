// One frame of instance ids tells what is visible. Each group of instances is then drawn alone, without shading, and
// only in the region that its bounding boxes can cover.
#include "frame/annotations.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "frame/outputs.h"
#include "scene/point_spacing.h"
#include "scene/screen_bounds.h"

namespace tessera {
namespace {

using IdImage = Image<std::uint32_t>;

struct InstanceGroup {
  Annotation annotation;
  PixelBox reach;  // The group can cover no pixel outside of it.
};

// Returns the settings that decide which pixels a surface covers.
Settings coverage_settings(const Scene& scene, const Camera& camera, const Settings& from) {
  return {.size = from.size,
          .mode = from.mode,
          .point_size = point_size_for(detail::Access::read(scene), camera, from),
          .line_width = from.line_width,
          .occlusion = Occlusion::off,
          .lod = from.lod};
}

// Returns the groups that may be in view, in the order of their first instances. `settings` are those of
// `coverage_settings`.
std::vector<InstanceGroup> find_groups(const Scene& scene, const Camera& camera, const Settings& settings,
                                       Grouping grouping) {
  const SceneData& data = detail::Access::read(scene);
  const ScreenBounds screen(camera, settings.size);
  const double overhang = std::max(settings.point_size, settings.line_width);
  std::vector<InstanceGroup> groups;
  std::map<std::tuple<InstanceId, ObjectId, std::uint32_t>, std::size_t> indices;
  for (const InstanceId id : scene.instances()) {
    check_interrupt(id.number());
    const Instance& instance = data.instances[id];
    if (!instance.visible) continue;
    const ObjectId object = grouping == Grouping::label ? ObjectId() : scene.object_of(id);
    const auto key = grouping == Grouping::label              ? std::tuple(InstanceId(), ObjectId(), instance.label)
                     : grouping == Grouping::object && object ? std::tuple(InstanceId(), object, 0u)
                                                              : std::tuple(id, ObjectId(), 0u);
    const auto [known, is_new] = indices.try_emplace(key, groups.size());
    if (is_new) groups.push_back({{.object = object, .label = instance.label}, {}});
    InstanceGroup& group = groups[known->second];
    const MeshData& mesh = data.mesh_of(instance);
    group.annotation.instances.push_back(id);
    group.reach.extend(screen.of(mesh.vertices().box(), data.placement(instance), mesh.is_surface() ? 0 : overhang));
  }
  std::erase_if(groups, [](const InstanceGroup& group) { return group.reach.isEmpty(); });
  return groups;
}

// Returns a scene that has the meshes and the materials of `scene`, and no instances.
Scene without_instances(const SceneData& scene) {
  Scene empty;
  SceneData& data = detail::Access::edit(empty);
  data.meshes = scene.meshes;
  data.textures = scene.textures;
  data.materials = scene.materials;
  data.prepared = scene.prepared;
  return empty;
}

Region region_of(const PixelBox& box) {
  return box.isEmpty() ? Region{} : Region{box.min().x(), box.min().y(), {box.sizes().x() + 1, box.sizes().y() + 1}};
}

IdImage draw_ids(const Scene& scene, const Camera& camera, const Settings& settings, Pipeline& pipeline,
                 SceneStructures& structures) {
  IdImage ids(output_size(settings));
  pipeline.render({scene, structures, camera, settings, {.instance_ids = ids}, {camera}});
  return ids;
}

// `alone` shows the annotation's instances in `region`, and `all` the whole scene in the whole frame.
void fill_masks(const IdImage& alone, const Region& region, const IdImage& all, Annotation& annotation) {
  const auto for_each_covered = [&](const auto& visit) {
    for (int y = 0; y < region.size.height; ++y) {
      for (int x = 0; x < region.size.width; ++x) {
        if (alone(x, y) != no_instance) visit(region.x + x, region.y + y);
      }
    }
  };
  PixelBox amodal, visible;
  for_each_covered([&](int x, int y) { amodal.extend(Eigen::Vector2i(x, y)); });
  const Region& box = annotation.amodal_box = region_of(amodal);
  annotation.amodal_mask = annotation.visible_mask = Image<std::uint8_t>(box.size);
  for_each_covered([&](int x, int y) {
    annotation.amodal_mask(x - box.x, y - box.y) = 1;
    ++annotation.amodal_pixels;
    if (!std::ranges::binary_search(annotation.instances, all(x, y), {}, &InstanceId::number)) return;
    annotation.visible_mask(x - box.x, y - box.y) = 1;
    ++annotation.visible_pixels;
    visible.extend(Eigen::Vector2i(x, y));
  });
  annotation.visible_box = region_of(visible);
}

}  // namespace

std::vector<Annotation> annotate_view(const Scene& scene, const Camera& camera, const Settings& settings,
                                      Grouping grouping, SceneCache& scenes, ViewWorkers& workers) {
  const SceneData& data = detail::Access::read(scene);
  data.prepare_textures(TextureUse::alpha, settings.on_warning);
  const Settings whole = coverage_settings(scene, camera, settings);
  IdImage all;
  workers.for_each(1, whole.size, [&](std::size_t /*view*/, ViewWorkers::Worker& worker) {
    all = draw_ids(scene, camera, whole, worker.pipeline, scenes.structures_for(scene));
  });

  std::vector<InstanceGroup> groups = find_groups(scene, camera, whole, grouping);
  const Scene empty = without_instances(data);
  // Most regions are small, whatever the frame's size.
  workers.for_each(groups.size(), {tile_size, tile_size}, [&](std::size_t i, ViewWorkers::Worker& worker) {
    Annotation& annotation = groups[i].annotation;
    Scene alone = empty;
    for (const InstanceId id : annotation.instances) detail::Access::edit(alone).instances.add(data.instances[id]);
    Settings part = whole;
    const Region region = part.region.emplace(region_of(groups[i].reach));
    fill_masks(draw_ids(alone, camera, part, worker.pipeline, worker.scenes.structures_for(alone)), region, all,
               annotation);
  });

  std::vector<Annotation> annotations;
  for (InstanceGroup& group : groups) {
    if (group.annotation.amodal_pixels > 0) annotations.push_back(std::move(group.annotation));
  }
  return annotations;
}

}  // namespace tessera
