// Triangulates the faces of OBJ and PLY files.
#pragma once

#include <span>
#include <vector>

#include "io/back_to_back.h"
#include "io/polygons.h"

namespace tessera {

// Triangulates a polygon, which may be concave or non-planar, and appends the triangles' corners. A polygon of n
// corners takes O(n log n) time. It gives n - 2 triangles, or perhaps fewer if it intersects itself.
void triangulate(std::span<const Corner> polygon, const VertexArrays& arrays, const BackToBackFaces& back_to_back,
                 std::vector<Corner>& triangles);

}  // namespace tessera
