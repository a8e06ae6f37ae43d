#pragma once

#include <cstddef>
#include <cstdint>

#include "core/buffer.h"
#include "core/plain.h"
#include "scene/material_data.h"
#include "scene/mesh_data.h"

namespace tessera {

// The per-instance constants of one frame: an instance's mesh, its material, and its matrices for the frame's camera.
struct Draw {
  // Returns the id that the outputs give a triangle of `mesh`.
  [[nodiscard]] int triangle_id(int triangle) const {
    return (source_triangles != nullptr ? source_triangles[triangle] : triangle) + 1;
  }

  const MeshData* mesh;
  const MaterialData* material;
  Matrix<4> to_clip;
  Matrix<3> to_world;
  Matrix<3> normal_to_world;  // This matrix does not keep lengths.
  // The eye in object space, for back-face culling. It is a direction if w is 0, and zero if back faces are drawn.
  Xyzw eye;
  bool mirrored, receives_shadows;
  std::uint32_t label;

  // These are set if `mesh` is a level of detail: see `LodLevel`. The error is in scene units.
  const int* source_triangles = nullptr;
  float lod_error = 0;
};

// The draws of a frame, indexed by instance number, which is the instance's slot plus one.
//
// The table is the output of culling, and not a part of the `Snapshot`: a rasterized frame fills only the draws that
// survive, so that its cost does not grow with the instances that are hidden. A frame with rays fills all of them. The
// visibility buffer and the ray tracer name only draws that are filled.
class DrawTable {
 public:
  // Makes room for the instances of a scene that has `slots` slots. The table may lose its contents.
  void reserve(std::size_t slots) {
    if (draws_.size() <= slots) draws_ = Buffer<Draw>(slots + slots / 2 + 1);
  }

  Draw& operator[](std::size_t instance) { return draws_[instance]; }
  const Draw& operator[](std::size_t instance) const { return draws_[instance]; }

 private:
  Buffer<Draw> draws_;
};

// Returns whether neither vertex colours nor a texture vary the base colour.
inline bool has_one_color(const MaterialData& data, const MeshData& mesh) {
  return !data.material.base_color_map.texture &&
         (mesh.vertices().layout().color == Vertices::absent || !data.material.uses_vertex_colors);
}

}  // namespace tessera
