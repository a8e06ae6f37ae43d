// The vertices and faces of a PLY file, between reading them and building meshes.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "io/loader.h"
#include "io/polygons.h"

namespace tessera::ply {

struct Contents {
  VertexArrays arrays;
  std::vector<Corner> corners;
  std::vector<std::uint32_t> sizes;  // the number of corners of each face

  // These are empty, or have an entry for each face.
  std::vector<float> face_colors;  // linear r g b
  std::vector<int> face_textures;  // the index of a TextureFile comment, or negative for none
};

// Adds one instance for each texture that the faces use, or a point cloud if there are no triangles.
void add_to_scene(Contents contents, std::span<const std::string> texture_files, Loader& loader);

}  // namespace tessera::ply
