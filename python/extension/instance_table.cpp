// Edits many instances from arrays, for a simulator that gives a new list of shapes in every step.
#include "arrays.h"
#include "bindings.h"
#include "edited_scene.h"

namespace tessera::python {
namespace {

// The instances of a scene as rows. Each row has a material of its own, which is a style with some fields replaced.
class InstanceTable {
 public:
  explicit InstanceTable(EditedScene& owner) : owner_(owner), scene_(owner.scene) {}

  // These two return an index for `set_looks`.
  std::size_t add_mesh(const EditedScene& model) {
    meshes_.push_back(scene_.add(mesh_of(model)));
    return meshes_.size() - 1;
  }
  std::size_t add_style(nb::handle material) {
    styles_.push_back(owner_.import_material(material));
    return styles_.size() - 1;
  }

  void replace_mesh(std::size_t index, const EditedScene& model) { scene_.replace(meshes_.at(index), mesh_of(model)); }

  // Sets the number of rows, and all of each row but its pose. A row's label is its index plus 1. `columns` has an
  // array for each of some fields of a material that are a number or a colour.
  void set_looks(nb::handle mesh_indices, nb::handle style_indices, const nb::dict& columns) {
    const Buffer mesh_buffer(mesh_indices, "meshes"), style_buffer(style_indices, "styles");
    const std::span meshes = mesh_buffer.span<const std::uint32_t>();
    std::vector<Material> materials;
    for (const std::uint32_t style : style_buffer.span<const std::uint32_t>()) materials.push_back(styles_.at(style));
    apply(columns, materials);

    for (; rows_.size() > meshes.size(); rows_.pop_back()) {
      scene_.remove(rows_.back().id);
      scene_.remove(rows_.back().instance.material);
    }
    for (std::uint32_t i = 0; i < meshes.size(); ++i) set_row(i, meshes_.at(meshes[i]), materials.at(i));
  }

  // Each pose is the upper 3 x 4 of a matrix, by rows. A row whose pose is not finite is collapsed to a point.
  void set_poses(nb::handle array) {
    const Buffer buffer(array, "poses");
    const std::span poses = buffer.span<const std::array<float, 12>>();
    for (std::size_t i = 0; i < poses.size(); ++i) {
      Row& row = rows_.at(i);
      Transform pose = Transform::Identity();
      pose.affine() = Eigen::Matrix<float, 3, 4, Eigen::RowMajor>(poses[i].data()).cast<double>();
      if (!pose.affine().allFinite()) pose.affine().setZero();
      if (pose.affine() != row.instance.transform.affine()) scene_.set_transform(row.id, row.instance.transform = pose);
    }
  }

 private:
  struct Row {
    InstanceId id;
    Instance instance;
  };

  static MeshArrays mesh_of(const EditedScene& model) { return model.scene.get(model.scene.meshes().at(0)); }

  static void apply(const nb::dict& columns, std::vector<Material>& materials) {
    Fields<Material>::visit([&]<class T>(const char* name, T Material::*member) {
      if constexpr (std::is_same_v<T, float> || std::is_same_v<T, Color>) {
        if (!columns.contains(name)) return;
        const Buffer buffer(columns[name], name);
        std::size_t row = 0;
        for (const T& value : buffer.span<const T>()) materials.at(row++).*member = value;
      }
    });
  }

  void set_row(std::uint32_t index, MeshId mesh, const Material& material) {
    if (index == rows_.size()) {
      const Instance instance{.mesh = mesh, .material = scene_.add(material), .label = index + 1};
      rows_.push_back({scene_.add(instance), instance});
      return;
    }
    auto& [id, instance] = rows_[index];
    scene_.replace(instance.material, material);
    if (std::exchange(instance.mesh, mesh) != mesh) scene_.replace(id, instance);
  }

  EditedScene& owner_;
  Scene& scene_;
  std::vector<MeshId> meshes_;
  std::vector<Material> styles_;
  std::vector<Row> rows_;
};

}  // namespace

void bind_instance_table(nb::module_& module) {
  nb::class_<InstanceTable>(module, "InstanceTable")
      .def(nb::init<EditedScene&>(), nb::keep_alive<1, 2>())
      .def("add_mesh", &InstanceTable::add_mesh)
      .def("add_style", &InstanceTable::add_style)
      .def("replace_mesh", &InstanceTable::replace_mesh)
      .def("set_looks", &InstanceTable::set_looks)
      .def("set_poses", &InstanceTable::set_poses);
}

}  // namespace tessera::python
