// Parses one chunk of an OBJ file. A chunk needs only the vertex counts of the others, so chunks parse in parallel.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "io/obj/counts.h"
#include "io/obj/lines.h"
#include "io/polygons.h"

namespace tessera::obj {

// A statement that applies to all following faces, including those of later chunks. Lines and points are stored as
// faces, after a `topology` change whose text is their keyword. Each chunk starts with the topology "f".
struct StateChange {
  enum Kind : std::uint8_t { object, group, material, library, smoothing, topology, unsupported };

  Kind kind;
  std::uint32_t text_size;
  std::size_t face, corner;  // the indices of the next face and corner in the chunk
};

struct FaceList {
  std::vector<Corner> corners;
  std::vector<std::uint32_t> sizes;
};

struct Chunk {
  Counts counts, before;  // the vertex counts of this chunk, and of all earlier chunks together
  bool has_only_faces = false;

  std::shared_ptr<const FaceList> faces;
  std::vector<StateChange> changes;
  std::string change_texts;  // the texts of `changes`, one after another
  bool has_zero_normals = false;
  bool has_colors = false;  // if true, the colours of all of this chunk's positions have been written

  std::string error;           // the first parse error, or empty
  std::size_t error_line = 0;  // counted from 0 in the chunk
};

// Parses a chunk, and writes its vertices directly to their final positions in `arrays`, which is sized for `total`.
// The text must be padded: see `PaddedEnd`.
void parse(const Lines& lines, const Counts& total, VertexArrays& arrays, Chunk& chunk);

}  // namespace tessera::obj
