// Cameras.
#include <nanobind/stl/array.h>

#include "arrays.h"
#include "bindings.h"

namespace tessera::python {
namespace {

// fx, fy, cx and cy, and then the distortion in OpenCV's order.
using Lens = std::array<double, 12>;

Intrinsics intrinsics_of(const Lens& lens) { return std::bit_cast<Intrinsics>(lens); }

// Returns the result of `make`, whose `ArgumentError` gets the name and the value of the pose that it is about.
auto with_pose(nb::handle value, const char* name, const auto& make) {
  const auto pose = as<Transform>(value, name);
  try {
    std::ignore = Camera::equirectangular(pose);
  } catch (const ArgumentError& error) {
    throw ArgumentError(name + ("=" + describe(value)) + ": " + error.what());
  }
  return make(pose);
}

Camera framing(nb::handle lowest, nb::handle highest, double aspect, nb::handle direction, nb::handle up, double fov,
               nb::handle projection) {
  const Bounds bounds = lowest.is_none() ? Bounds() : Bounds(as<Vec3>(lowest, "bounds"), as<Vec3>(highest, "bounds"));
  Framing options{.aspect = aspect, .up = as<Vec3>(up, "up"), .fov = fov};
  read(projection, "projection", options.projection);
  if (options.up.isZero(0)) refuse_value("up", "a direction", up);
  // The default direction is for a world with +Y up, and turns with the world.
  const Vec3 from_above(options.direction.x(), -options.direction.z(), options.direction.y());
  options.direction = direction.is_none() ? look_at(options.up, Vec3::Zero(), options.up).linear() * from_above
                                          : as<Vec3>(direction, "direction");
  return Camera::framing(bounds, options);
}

// Returns an array of the results of `map` for an array of points.
nb::object map_points(nb::handle points, const auto& map) {
  const Buffer buffer(points, "points");
  std::vector<XyzDouble> results;
  for (const XyzDouble& point : buffer.span<const XyzDouble>()) results.push_back(map(point));
  const Shape shape{results.size()};
  return to_array(std::move(results), shape);
}

nb::object project(const Camera& camera, nb::handle points, nb::handle size_value) {
  const auto size = as<Size>(size_value, "size");
  return map_points(points, [&](const XyzDouble& point) {
    const auto [x, y, depth] = camera.project(Vec3(point.data()), size);
    return XyzDouble{x, y, depth};
  });
}

nb::object unproject(const Camera& camera, nb::handle points, nb::handle size_value) {
  const auto size = as<Size>(size_value, "size");
  return map_points(points, [&](const XyzDouble& point) {
    const Vec3 world = camera.unproject({point[0], point[1], point[2]}, size);
    return XyzDouble{world.x(), world.y(), world.z()};
  });
}

void bind_constructors(nb::class_<Camera>& cameras) {
  cameras.def_static("framing", framing);
  cameras.def_static("perspective", [](nb::handle value, double fov) {
    return with_pose(value, "pose", [&](const Transform& pose) { return Camera::perspective(pose, fov); });
  });
  cameras.def_static("orthographic", [](nb::handle value, double height) {
    return with_pose(value, "pose", [&](const Transform& pose) { return Camera::orthographic(pose, height); });
  });
  cameras.def_static("equirectangular",
                     [](nb::handle value) { return with_pose(value, "pose", Camera::equirectangular); });
  cameras.def_static("opencv", [](const Lens& lens, nb::handle value) {
    return with_pose(value, "extrinsics", [&](const Transform& to) { return Camera::opencv(intrinsics_of(lens), to); });
  });
  cameras.def_static("fisheye", [](const Lens& lens, nb::handle value) {
    return with_pose(value, "extrinsics",
                     [&](const Transform& to) { return Camera::fisheye(intrinsics_of(lens), to); });
  });
  cameras.def_static("opengl", [](nb::handle projection, nb::handle value) {
    const auto matrix = as<Matrix4>(projection, "projection");
    return with_pose(value, "view", [&](const Transform& view) { return Camera::opengl(matrix, view); });
  });
}

}  // namespace

void bind_cameras(nb::module_& module) {
  module.def("look_at", [](nb::handle eye, nb::handle target, nb::handle up) {
    return write(look_at(as<Vec3>(eye, "eye"), as<Vec3>(target, "target"), as<Vec3>(up, "up")));
  });

  using Depth = std::optional<double>;
  nb::class_<Camera> cameras(module, "Camera");
  bind_constructors(cameras);
  cameras.def("copy", [](const Camera& camera) { return camera; })
      .def("pose", [](const Camera& camera) { return write(camera.pose()); })
      .def("set_pose",
           [](Camera& camera, nb::handle value) {
             with_pose(value, "pose", [&](const Transform& pose) { camera.set_pose(pose); });
           })
      .def("extrinsics", [](const Camera& camera) { return write(camera.extrinsics()); })
      .def("projection", [](const Camera& camera) { return write(camera.projection()); })
      .def("clip",
           [](const Camera& camera) { return nb::make_tuple(write(camera.near_depth()), write(camera.far_depth())); })
      .def("set_clip",
           [](Camera& camera, nb::handle near_depth, nb::handle far_depth) {
             camera.set_clip(as<Depth>(near_depth, "near"), as<Depth>(far_depth, "far"));
           })
      .def("min_aspect", [](const Camera& camera) { return write(camera.min_aspect()); })
      .def("set_min_aspect",
           [](Camera& camera, nb::handle aspect) {
             camera.set_min_aspect(as<std::optional<double>>(aspect, "min_aspect"));
           })
      .def("lens", [](const Camera& camera,
                      nb::handle size) { return std::bit_cast<Lens>(camera.intrinsics(as<Size>(size, "size"))); })
      .def("project", project)
      .def("unproject", unproject);
}

}  // namespace tessera::python
