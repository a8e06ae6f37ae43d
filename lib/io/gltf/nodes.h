// Builds the scene from the node hierarchy of a glTF file.
#pragma once

#include "io/gltf/document.h"
#include "scene/rig.h"

namespace tessera::gltf {

// Adds the meshes, lights and cameras of the chosen scene's nodes, and records in the rig which node each belongs to.
void add_nodes(Document& document, Rig& rig);

}  // namespace tessera::gltf
