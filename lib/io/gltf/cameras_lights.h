// What a node can carry besides a mesh. `pose` is the node's transform without its scale.
#pragma once

#include <tessera/camera.h>
#include <tessera/light.h>

#include "io/gltf/json.h"

namespace tessera::gltf {

Camera read_camera(const Value& source, const Transform& pose);

// An element of the lights of KHR_lights_punctual.
Light read_light(const Value& source, const Transform& pose);

}  // namespace tessera::gltf
