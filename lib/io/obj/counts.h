// The first, quick reading of an OBJ file, which finds the room that its statements need.
#pragma once

#include <cstddef>
#include <string_view>

namespace tessera::obj {

struct Counts {
  std::size_t positions = 0, uvs = 0, normals = 0;
};

// The text is that of `Lines`.
Counts count_statements(std::string_view text);

// Whether each of its lines is a face, and the first has enough corners for a triangle.
bool has_only_faces(std::string_view text);

}  // namespace tessera::obj
