// The fast first pass over an OBJ file, which counts vertices so that their arrays can be allocated once.
#pragma once

#include <cstddef>
#include <string_view>

namespace tessera::obj {

struct Counts {
  std::size_t positions = 0, uvs = 0, normals = 0;
};

// Counts the v, vt and vn statements. `text` must have been normalized by `Lines`.
Counts count_statements(std::string_view text);

// True if every line is a face, and the first face has at least three corners.
bool has_only_faces(std::string_view text);

}  // namespace tessera::obj
