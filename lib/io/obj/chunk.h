// Parsing one chunk of an OBJ file. Chunks need nothing from each other but their counts.
#pragma once

#include <cstdint>
#include <mutex>
#include <span>
#include <string>
#include <vector>

#include "io/obj/lines.h"
#include "io/polygons.h"

namespace tessera::obj {

struct Counts {
  std::size_t positions = 0, uvs = 0, normals = 0, faces = 0;
};

// A statement that holds for the faces after it, in later chunks too.
struct Change {
  enum Kind { object, group, material, library, smoothing, unsupported };

  Kind kind;
  std::string text;
  std::size_t face, corner;  // the chunk's next
};

struct Chunk {
  Counts counts, before;  // its own, and those of all earlier chunks

  std::span<const Corner> corners;
  std::vector<std::uint32_t> face_sizes;
  std::vector<Change> changes;
  bool has_colors = false;  // if so, it has written those of all its positions

  std::string error;           // the first, if any
  std::size_t error_line = 0;  // counted from 0 in the chunk
};

// Holds the corners of all chunks in a few large blocks, which take far fewer page faults than one for each would.
class CornerStore {
 public:
  // Any thread may call it.
  std::span<const Corner> keep(std::span<const Corner> corners);

 private:
  std::vector<Buffer<Corner>> blocks_;
  std::span<Corner> room_;
  std::mutex mutex_;
};

Counts count_statements(Lines lines);

// Writes vertices straight into their places in the arrays, which have room for the `total`.
void parse(Lines lines, const Counts& total, VertexArrays& arrays, CornerStore& store, Chunk& chunk);

}  // namespace tessera::obj
