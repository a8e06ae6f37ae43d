// Reads the camera or light of a glTF node. `pose` is the node's world transform without its scale.
#pragma once

#include <tessera/camera.h>
#include <tessera/light.h>

#include "io/gltf/json.h"

namespace tessera::gltf {

Camera read_camera(const Value& source, const Transform& pose);

// `source` is an element of the "lights" array of KHR_lights_punctual. The light gets no name.
Light read_light(const Value& source, const Transform& pose);

}  // namespace tessera::gltf
