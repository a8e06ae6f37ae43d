// What a node can carry besides a mesh. `world` is the node's transform, whose scale does not reach either.
#pragma once

#include <tessera/camera.h>
#include <tessera/light.h>

#include "io/gltf/json.h"

namespace tessera::gltf {

Camera read_camera(const Value& source, const Transform& world);

// An element of the lights of KHR_lights_punctual.
Light read_light(const Value& source, const Transform& world);

}  // namespace tessera::gltf
