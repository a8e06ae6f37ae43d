// Questions about a scene that have no picture as their answer: rays, annotations and the visibility of boxes.
#include <nanobind/stl/vector.h>

#include "arrays.h"
#include "bindings.h"
#include "edited_scene.h"
#include "renderers.h"
#include "settings.h"

namespace tessera::python {
namespace {

// Each row has the origin, the direction, and the least and the greatest distance.
std::vector<Ray> read_rays(nb::handle rows) {
  const Buffer buffer(rows, "rays");
  const std::span numbers = buffer.span<const std::array<double, 8>>();
  std::vector<Ray> rays;
  rays.reserve(numbers.size());
  for (const auto& row : numbers) rays.push_back({Vec3(row.data()), Vec3(&row[3]), row[6], row[7]});
  return rays;
}

nb::dict intersect(OwnedRenderer& self, nb::handle scene_value, nb::handle rows, nb::handle faces_value,
                   const nb::tuple& outputs) {
  constexpr std::string_view names =
      "distances positions normals instance_ids triangle_ids labels base_color barycentrics";
  const Scene scene = scene_of(scene_value);
  const auto faces = as<Faces>(faces_value, "faces");
  const std::vector<Ray> rays = read_rays(rows);
  unsigned wanted = 0;
  for (const nb::handle name : outputs) wanted |= 1U << read_choice(name, "each of outputs", names);

  nb::dict arrays;
  RayHitView hits;
  int index = 0;
  const auto allocate = [&]<class T>(std::span<T>& values) {
    if ((wanted >> index & 1) != 0) {
      const nb::object array = new_array(layout_of<T>(), {rays.size()});
      arrays[write(nth_choice(names, index))] = array;
      values = Buffer(array, "hits").span<T>();
    }
    ++index;
  };
  allocate(hits.distances), allocate(hits.positions), allocate(hits.normals), allocate(hits.instance_ids);
  allocate(hits.triangle_ids), allocate(hits.labels), allocate(hits.base_color), allocate(hits.barycentrics);
  without_gil([&, &renderer = self.get()] { renderer.intersect(scene, rays, hits, faces); });
  return arrays;
}

nb::object occluded(OwnedRenderer& self, nb::handle scene_value, nb::handle rows) {
  const Scene scene = scene_of(scene_value);
  const std::vector<Ray> rays = read_rays(rows);
  std::vector<std::uint8_t> results(rays.size());
  without_gil([&, &renderer = self.get()] { renderer.occluded(scene, rays, results); });
  return to_array(std::move(results), {rays.size()});
}

nb::object pick(OwnedRenderer& self, nb::handle scene_value, nb::handle camera_value, nb::handle size_value, int x,
                int y) {
  const Scene scene = scene_of(scene_value);
  const Camera camera = camera_of(camera_value);
  const auto size = as<Size>(size_value, "size");
  const RayHit hit = without_gil([&, &renderer = self.get()] { return renderer.pick(scene, camera, size, x, y); });
  if (!hit) return nb::none();
  const auto [a, b, c] = hit.barycentric;
  return nb::make_tuple(hit.instance, hit.triangle, hit.distance, write(hit.position), nb::make_tuple(a, b, c));
}

nb::list annotate(OwnedRenderer& self, nb::handle scene_value, nb::handle camera_value, nb::handle grouping_value,
                  const nb::dict& keywords) {
  Renderer& renderer = self.get();
  const Scene scene = scene_of(scene_value);
  const Camera camera = camera_of(camera_value);
  const auto grouping = as<Grouping>(grouping_value, "grouping");
  Call call;
  FrameSettings frame(keywords, &call);
  std::vector<Annotation> annotations;
  frame.run([&] {
    call.run(frame.settings.stop_token,
             [&] { annotations = renderer.annotate(scene, camera, frame.settings, grouping); });
  });
  nb::list all;
  for (Annotation& a : annotations) {
    all.append(nb::make_tuple(a.instances, a.object, a.label, write(a.amodal_box), write(a.visible_box),
                              a.amodal_pixels, a.visible_pixels, to_array(std::move(a.amodal_mask)),
                              to_array(std::move(a.visible_mask)), write(frame.settings.size)));
  }
  return all;
}

nb::object predict(OcclusionPredictor& predictor, nb::handle depth_value, nb::handle depth_camera_value,
                   nb::handle camera_value, nb::handle boxes_value) {
  refuse_call_from_callback();
  const Buffer depth(depth_value, "depth"), corners(boxes_value, "boxes");
  const Camera depth_camera = camera_of(depth_camera_value, "depth_camera"), camera = camera_of(camera_value);
  std::vector<Bounds> boxes;
  for (const auto& box : corners.span<const std::array<double, 6>>())
    boxes.emplace_back(Vec3(box.data()), Vec3(&box[3]));
  const std::vector<bool> visible = without_gil(
      [&, image = depth.image<const float>()] { return predictor.visible(image, depth_camera, camera, boxes); });
  return to_array(std::vector<std::uint8_t>(visible.begin(), visible.end()), {visible.size()});
}

}  // namespace

void bind_queries(nb::module_& module) {
  module.def("intersect", intersect).def("occluded", occluded).def("pick", pick).def("annotate", annotate);
  nb::class_<OcclusionPredictor>(module, "OcclusionPredictor")
      .def_static("of",
                  [](nb::handle threads, nb::handle simd) { return OcclusionPredictor(read_options(threads, simd)); })
      .def("visible", predict);
}

}  // namespace tessera::python
