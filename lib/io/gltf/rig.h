// Reading what makes a model move.
#pragma once

#include "io/gltf/document.h"
#include "scene/rig.h"

namespace tessera::gltf {

// All of the file's nodes, with their parents and their order, and all of its skins and animations.
Rig read_rig(Document& document);

// The transforms of a node's EXT_mesh_gpu_instancing, or without that one that changes nothing.
std::vector<Transform> read_instance_transforms(Document& document, const Value& node);

}  // namespace tessera::gltf
