// Reads the animations of a glTF file.
#pragma once

#include <span>
#include <vector>

#include "io/gltf/document.h"
#include "scene/rig.h"

namespace tessera::gltf {

// Returns one clip for each animation. A damaged animation causes a warning and gets a clip without tracks, so that the
// others keep their numbers.
std::vector<Rig::Clip> read_animations(Document& document, std::span<const Rig::Node> nodes);

}  // namespace tessera::gltf
