// Reads the node hierarchy, skins and animations of a glTF file.
#pragma once

#include "io/gltf/document.h"
#include "scene/rig.h"

namespace tessera::gltf {

// Returns all nodes, with their parents and a parent-first order, and all skins and animations.
Rig read_rig(Document& document);

// Returns a node's EXT_mesh_gpu_instancing transforms, or a single identity if the node has no such extension.
std::vector<Transform> read_instance_transforms(Document& document, const Value& node);

}  // namespace tessera::gltf
