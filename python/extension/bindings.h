// The parts of the module that have no header of their own.
#pragma once

#include "arguments.h"

namespace tessera::python {

void bind_cameras(nb::module_& module);
void bind_files(nb::module_& module);
void bind_images(nb::module_& module);
void bind_instance_table(nb::module_& module);
void bind_meshes(nb::module_& module);
void bind_queries(nb::module_& module);
void bind_scenes(nb::module_& module);
void bind_thumbnails(nb::module_& module);

inline Camera& camera_of(nb::handle value, const Name& name = "camera") {
  return unwrap<Camera>(value, name, "a tessera.Camera");
}

}  // namespace tessera::python
