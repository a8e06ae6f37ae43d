// Builds the scene from the node hierarchy of a glTF file.
#pragma once

#include "io/gltf/document.h"
#include "scene/rig.h"

namespace tessera::gltf {

// Adds the meshes, lights and cameras of the chosen scene's nodes, and binds each to its node of the rig.
void add_nodes(Document& document, RigBinding& binding);

}  // namespace tessera::gltf
