// Meshes. Python has a mesh as a model with one instance, so that all objects that are made from it share its memory.
#include "arrays.h"
#include "bindings.h"
#include "edited_scene.h"

namespace tessera::python {
namespace {

EditedScene model_of(const Mesh& mesh) {
  Scene model;
  model.add(Instance{model.add(mesh)});
  return EditedScene(model);
}

// The package has checked the shapes of the arrays. An attribute that the mesh lacks is an empty array.
EditedScene make_mesh(nb::handle vertices, nb::handle faces, nb::handle normals, nb::handle tangents, nb::handle uv,
                      nb::handle uv1, nb::handle colors, nb::handle topology) {
  const auto kind = as<Topology>(topology, "topology");
  const auto floats = [](const Buffer& buffer) { return buffer.span<const float>(); };
  return model_of({floats({vertices, "vertices"}), Buffer(faces, "faces").span<const std::uint32_t>(),
                   floats({normals, "normals"}), floats({tangents, "tangents"}), floats({uv, "uv"}),
                   floats({uv1, "uv1"}), floats({colors, "colors"}), kind});
}

nb::dict mesh_arrays(const EditedScene& self, InstanceId instance) {
  MeshArrays mesh = self.scene.get(self.scene.get(instance).mesh);
  nb::dict arrays;
  const auto add = [&](const char* name, auto& values, std::size_t width) {
    const Shape shape{values.size() / width, width};
    arrays[name] = to_array(std::move(values), shape);
  };
  add("vertices", mesh.positions, 3);
  add("faces", mesh.indices, 3 - static_cast<std::size_t>(mesh.topology));
  add("normals", mesh.normals, 3);
  add("tangents", mesh.tangents, 4);
  add("uv", mesh.uv0, 2);
  add("uv1", mesh.uv1, 2);
  add("colors", mesh.colors, 4);
  arrays["topology"] = write(mesh.topology);
  return arrays;
}

}  // namespace

void bind_meshes(nb::module_& module) {
  module.def("make_mesh", make_mesh).def("mesh_arrays", mesh_arrays);
  module.def("box_mesh", [](double x, double y, double z) { return model_of(box_mesh(x, y, z)); });
  module.def("plane_mesh", [](double x, double z) { return model_of(plane_mesh(x, z)); });
  module.def("sphere_mesh", [](double radius, int segments) { return model_of(sphere_mesh(radius, segments)); });
  module.def("cylinder_mesh", [](double radius, double height, int segments) {
    return model_of(cylinder_mesh(radius, height, segments));
  });
  module.def("capsule_mesh", [](double radius, double height, int segments) {
    return model_of(capsule_mesh(radius, height, segments));
  });
}

}  // namespace tessera::python
