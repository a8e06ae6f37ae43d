// Scenes, with their objects, instances and lights.
#include <nanobind/stl/vector.h>

#include "arrays.h"
#include "bindings.h"
#include "call.h"
#include "edited_scene.h"

namespace tessera::python {

TESSERA_FIELDS(Object, TESSERA_FIELD(pose), TESSERA_FIELD(label), TESSERA_FIELD(visible), TESSERA_FIELD(name));
TESSERA_FIELDS(Instance, f("pose", &Instance::transform), TESSERA_FIELD(label), TESSERA_FIELD(visible),
               TESSERA_FIELD(name), TESSERA_FIELD(casts_shadows), TESSERA_FIELD(receives_shadows));
TESSERA_FIELDS(Light, TESSERA_FIELD(type), TESSERA_FIELD(color), TESSERA_FIELD(intensity), TESSERA_FIELD(position),
               TESSERA_FIELD(direction), TESSERA_FIELD(range), TESSERA_FIELD(inner_angle), TESSERA_FIELD(outer_angle),
               TESSERA_FIELD(name), TESSERA_FIELD(casts_shadows), TESSERA_FIELD(attenuation),
               TESSERA_FIELD(shadows_start_at_position), TESSERA_FIELD(radius), TESSERA_FIELD(angular_diameter));
TESSERA_FIELDS(Counts, TESSERA_FIELD(triangles), TESSERA_FIELD(lines), TESSERA_FIELD(points), TESSERA_FIELD(vertices),
               TESSERA_FIELD(instances), TESSERA_FIELD(meshes), TESSERA_FIELD(materials), TESSERA_FIELD(textures),
               TESSERA_FIELD(lights));

namespace {

// Applies `fields` to an item, and passes it to `store`.
template <class Item>
auto with_fields(Item item, const nb::dict& fields, const auto& store) {
  read_fields(item, fields);
  if constexpr (std::is_same_v<Item, Light>) {
    const auto check = [&](Light light) {
      light.type = item.type;
      Scene().add(light);
    };
    return naming_the_field(item, fields, check, [&] { return store(item); });
  } else {
    return store(item);
  }
}

template <class Id>
void bind_item(nb::module_& module, nb::class_<EditedScene>& scenes, const char* id_name) {
  nb::class_<Id>(module, id_name)
      .def_prop_ro("number", &Id::number)
      .def(
          "__eq__", [](Id a, Id b) { return a == b; }, nb::is_operator());
  scenes.def("get", [](const EditedScene& self, Id id) { return write(self.scene.get(id)); });
  scenes.def("update", [](EditedScene& self, Id id, const nb::dict& fields) {
    with_fields(self.scene.get(id), fields, [&](const auto& item) { self.scene.replace(id, item); });
  });
}

void set_vertices(EditedScene& self, InstanceId id, nb::handle vertices, nb::handle normals, nb::handle tangents) {
  self.set_vertices(id, Buffer(vertices, "vertices").span<const float>(),
                    Buffer(normals, "normals").span<const float>(), Buffer(tangents, "tangents").span<const float>());
}

nb::dict material_of(const EditedScene& self, InstanceId id) {
  const Scene scene = self.scene;
  const MaterialId material = scene.get(id).material;
  return write_material(scene, material ? scene.get(material) : Material{});
}

nb::list write_animations(const std::vector<Animation>& animations) {
  nb::list all;
  for (const auto& [name, duration] : animations) all.append(nb::make_tuple(write(name), duration));
  return all;
}

nb::list cameras_of(const EditedScene& self) {
  nb::list all;
  for (const auto& [name, camera] : self.scene.cameras()) all.append(nb::make_tuple(write(name), camera));
  return all;
}

nb::object bounds_of(const EditedScene& self) {
  const Bounds bounds = self.scene.bounds();
  return bounds.isEmpty() ? nb::none() : nb::object(nb::make_tuple(write(bounds.min()), write(bounds.max())));
}

nb::tuple corners_of(const EditedScene& self, InstanceId id, nb::handle triangle) {
  const auto [a, b, c] = self.scene.corners(id, as<std::uint32_t>(triangle, "triangle"));
  return nb::make_tuple(write(a), write(b), write(c));
}

void bind_instances(nb::class_<EditedScene>& scenes) {
  using Self = EditedScene;
  scenes.def("instances", [](const Self& self) { return self.scene.instances(); })
      .def("instances", [](const Self& self, ObjectId id) { return self.scene.instances(id); })
      .def("instance_id", [](const Self& self, std::uint32_t number) { return self.scene.instance_id(number); })
      .def("object_of", [](const Self& self, InstanceId id) { return self.scene.object_of(id); })
      .def("counts", [](const Self& self, InstanceId id) { return write(self.scene.counts(id)); })
      .def("corners", corners_of)
      .def("material", material_of)
      .def("set_material",
           [](Self& self, const std::vector<InstanceId>& ids, nb::handle value) { self.set_material(ids, value); })
      .def("set_vertices", set_vertices)
      .def("smooth_normals", &Self::smooth_normals)
      .def("remove", [](Self& self, InstanceId id) { self.remove(id); });
}

void bind_objects_and_lights(nb::class_<EditedScene>& scenes) {
  using Self = EditedScene;
  scenes.def("objects", [](const Self& self) { return self.scene.objects(); })
      .def("object_id", [](const Self& self, std::uint32_t number) { return self.scene.object_id(number); })
      .def("add_model",
           [](Self& self, const Self& model, const nb::dict& fields) {
             return with_fields(Object{}, fields, [&](const Object& object) { return self.add(model.scene, object); });
           })
      .def("animations", [](const Self& self, ObjectId id) { return write_animations(self.scene.animations(id)); })
      .def("animate", [](Self& self, ObjectId id, std::size_t index, double seconds,
                         int threads) { self.scene.pose(id, index, seconds, threads); })
      .def("remove", [](Self& self, ObjectId id) { self.remove(id); })
      .def("lights", [](const Self& self) { return self.scene.lights(); })
      .def("add_light",
           [](Self& self, const nb::dict& fields) {
             return with_fields(Light{}, fields, [&](const Light& light) { return self.scene.add(light); });
           })
      .def("remove", [](Self& self, LightId id) { self.scene.remove(id); });
}

}  // namespace

void bind_scenes(nb::module_& module) {
  using Self = EditedScene;
  nb::class_<Self> scenes(module, "Scene");
  bind_item<ObjectId>(module, scenes, "ObjectId");
  bind_item<InstanceId>(module, scenes, "InstanceId");
  bind_item<LightId>(module, scenes, "LightId");
  bind_instances(scenes);
  bind_objects_and_lights(scenes);

  scenes.def(nb::init<>())
      .def("copy", [](const Self& self) { return Self(self.scene); })
      .def("bounds", bounds_of)
      .def("counts", [](const Self& self) { return write(self.scene.counts()); })
      .def("make_static", [](Self& self) { self.scene.make_static(); })
      .def("make_clay", [](Self& self) { self.scene.make_clay(); })
      .def("fit_textures",
           [](Self& self, const nb::tuple& values, nb::handle size) {
             std::vector<Camera> cameras;
             for (const nb::handle camera : values) cameras.push_back(camera_of(camera, "cameras"));
             self.scene.fit_textures(cameras, as<Size>(size, "size"));
           })
      .def("up_axis", [](const Self& self) { return write(self.scene.up_axis()); })
      .def("set_up_axis", [](Self& self, nb::handle up) { self.scene.set_up_axis(as<Vec3>(up, "up_axis")); })
      .def("cameras", cameras_of)
      .def("add_camera",
           [](Self& self, const Camera& camera, nb::handle name) {
             self.scene.add(NamedCamera{as<std::string>(name, "name"), camera});
           })
      .def("animations", [](const Self& self) { return write_animations(self.scene.animations()); })
      .def("animate",
           [](Self& self, std::size_t index, double seconds, int threads) { self.scene.pose(index, seconds, threads); })
      .def("serialize",
           [](const Self& self) {
             const auto bytes = without_gil([scene = self.scene] { return serialize(scene); });
             return nb::bytes(bytes.data(), bytes.size());
           })
      .def_static("deserialize", [](const nb::bytes& bytes) {
        const std::span data(static_cast<const std::uint8_t*>(bytes.data()), bytes.size());
        return Self(without_gil([&] { return deserialize(data); }));
      });
}

}  // namespace tessera::python
