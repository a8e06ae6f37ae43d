// Groups the faces of an OBJ file by object, material and topology.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/obj/chunk.h"
#include "io/obj/mtl.h"

namespace tessera::obj {

// Consecutive faces of one chunk.
struct FaceRun {
  std::shared_ptr<const FaceList> owner{};
  Polygons faces{};
  int smoothing = Corner::absent;               // the smoothing group, for corners without a normal
  std::optional<std::size_t> deferred_chunk{};  // set if the run is a whole chunk that is not parsed yet
};

struct FaceCount {
  void add(const FaceRun& run, Topology topology);
  void warn(Topology topology, Loader& loader) const;

  std::size_t triangles = 0;
  bool lacks_corners = false;
};

// The faces that share a name, a material and a topology.
struct Submesh {
  std::string name, material;
  Topology topology;
  std::vector<FaceRun> runs{};
  std::size_t triangles = 0;
};

// Reads the material libraries on the way, and counts the faces that are not deferred against the limits.
std::vector<Submesh> group_faces(std::span<const Chunk> chunks, Materials& materials, Loader& loader);

}  // namespace tessera::obj
