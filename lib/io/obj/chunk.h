// Parsing one chunk of an OBJ file. Chunks need nothing from each other but their counts.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "io/obj/counts.h"
#include "io/obj/lines.h"
#include "io/polygons.h"

namespace tessera::obj {

// A statement that holds for the faces after it, in later chunks too. Lines and points count as faces, with a change of
// topology to their keyword; each chunk starts with real faces.
struct StateChange {
  enum Kind { object, group, material, library, smoothing, topology, unsupported };

  Kind kind;
  std::string text;
  std::size_t face, corner;  // the chunk's next
};

struct FaceList {
  std::vector<Corner> corners;
  std::vector<std::uint32_t> sizes;
};

struct Chunk {
  Counts counts, before;  // its own, and those of all earlier chunks
  bool has_only_faces = false;

  std::shared_ptr<const FaceList> faces;
  std::vector<StateChange> changes;
  bool has_colors = false;  // if so, it has written those of all its positions

  std::string error;           // the first, if any
  std::size_t error_line = 0;  // counted from 0 in the chunk
};

// Writes vertices straight into their places in the arrays, which have room for the `total`.
// The text must be `Padded`.
void parse(const Lines& lines, const Counts& total, VertexArrays& arrays, Chunk& chunk);

}  // namespace tessera::obj
