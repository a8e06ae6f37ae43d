// OBJ: sort the faces of the file's chunks by object and material, and build a mesh of each piece, in parallel.
#include <algorithm>
#include <map>
#include <mutex>
#include <optional>

#include "core/threads.h"
#include "io/encoding.h"
#include "io/obj/file.h"
#include "io/obj/mtl.h"
#include "io/readers.h"
#include "io/words.h"

namespace tessera {
namespace obj {
namespace {

// Consecutive faces of one chunk.
struct Run {
  std::shared_ptr<const FaceList> owner{};
  std::span<const std::uint32_t> sizes{};
  std::span<const Corner> corners{};
  int smoothed = Corner::absent;         // what stands in for a normal that a corner lacks
  std::optional<std::size_t> put_off{};  // the chunk, if it is all of one that has yet to be parsed
};

struct FaceCount {
  void add(const Run& run, Topology topology) {
    const std::size_t least = corners_of(topology);
    for (const std::uint32_t size : run.sizes) {
      lacks_corners |= size < least;
      triangles += std::max<std::size_t>(size + 1, least) - least;
    }
  }

  void warn(Topology topology, Loader& loader) const {
    if (!lacks_corners) return;
    loader.warn(topology == Topology::triangles ? "a face with fewer than 3 corners is left out"
                                                : "a line or point with too few vertices is left out");
  }

  std::size_t triangles = 0;
  bool lacks_corners = false;
};

// The faces that share a name, a material and a topology.
struct Piece {
  std::string name, material;
  Topology topology;
  std::vector<Run> runs{};
  std::size_t triangles = 0;
};

// Goes through the chunks in order, and keeps what their statements have set.
class Sorter {
 public:
  Sorter(Materials& materials, Loader& loader) : materials_(materials), loader_(loader) {}

  void add(const Chunk& chunk, std::size_t number) {
    topology_ = Topology::triangles;
    if (chunk.has_only_faces) return current_piece().runs.push_back({.smoothed = smoothed_, .put_off = number});
    std::size_t face = 0, corner = 0;
    const auto add_until = [&](std::size_t end_face, std::size_t end_corner) {
      add({chunk.faces,
           {chunk.faces->sizes.data() + face, end_face - face},
           {chunk.faces->corners.data() + corner, end_corner - corner},
           smoothed_});
      face = end_face, corner = end_corner;
    };
    for (const Change& change : chunk.changes) {
      add_until(change.face, change.corner);
      apply(change);
    }
    add_until(chunk.faces->sizes.size(), chunk.faces->corners.size());
  }

  std::vector<Piece> pieces;

 private:
  void add(const Run& run) {
    FaceCount count;
    count.add(run, topology_);
    count.warn(topology_, loader_);
    if (count.triangles == 0) return;
    loader_.spend(&LoadLimits::triangles, count.triangles);
    Piece& piece = current_piece();
    piece.runs.push_back(run);
    piece.triangles += count.triangles;
  }

  Piece& current_piece() {
    const std::string name = object_.empty() || group_.empty() || group_ == object_
                                 ? (group_.empty() ? object_ : group_)
                                 : object_ + "/" + group_;
    const auto [known, is_new] = numbers_.try_emplace({name, material_, topology_}, pieces.size());
    if (is_new) pieces.push_back({name, material_, topology_});
    return pieces[known->second];
  }

  void apply(const Change& change) {
    constexpr std::size_t longest_name = 1024;  // each piece has a copy
    const std::string name = as_utf8(std::string_view(change.text).substr(0, longest_name));
    if (change.kind == Change::object) object_ = name, group_.clear();
    if (change.kind == Change::group) group_ = name;
    if (change.kind == Change::material) material_ = name;
    if (change.kind == Change::topology)
      topology_ = name == "f" ? Topology::triangles : name == "l" ? Topology::lines : Topology::points;
    if (change.kind == Change::library) materials_.read_libraries(change.text);
    if (change.kind == Change::smoothing) {
      const bool flat = name.empty() || name == "0" || lower_case(name) == "off";
      smoothed_ = flat ? Corner::absent : Corner::smoothed_in(groups_.try_emplace(name, groups_.size()).first->second);
    }
    if (change.kind == Change::unsupported)
      loader_.warn("the statement " + in_quotes(change.text) + " is not supported, and is left out");
  }

  Materials& materials_;
  Loader& loader_;
  std::string object_, group_, material_;
  int smoothed_ = Corner::absent;
  Topology topology_ = Topology::triangles;
  std::map<std::tuple<std::string, std::string, Topology>, std::size_t> numbers_;
  std::map<std::string, int> groups_;
};

// Lines and points, as the triangles that stand for them.
void append_marks(const Run& run, Topology topology, std::vector<Corner>& triangles) {
  const std::size_t length = corners_of(topology) - 1;
  for (std::size_t start = 0; const std::uint32_t size : run.sizes) {
    for (std::size_t i = start + length; i < start + size; ++i)
      triangles.insert(triangles.end(), {run.corners[i - length], run.corners[i], run.corners[i]});
    start += size;
  }
}

std::shared_ptr<const MeshData> mesh_of(const Piece& piece, const VertexArrays& arrays) {
  auto triangles = room_for<Corner>(3 * piece.triangles);
  for (const Run& run : piece.runs) {
    if (piece.topology != Topology::triangles) {
      append_marks(run, piece.topology, triangles);
      continue;
    }
    const std::size_t first = triangles.size();
    triangulate(run.corners, run.sizes, arrays, triangles);
    if (run.smoothed == Corner::absent) continue;
    for (Corner& corner : std::span(triangles).subspan(first))
      corner.normal = corner.normal == Corner::absent ? run.smoothed : corner.normal;
  }
  return build_mesh(triangles, arrays, piece.topology);
}

// Gives the piece the faces that were put off, and counts them. Nothing comes back if they have an error.
std::optional<FaceCount> fetch_faces(File& file, Piece& piece) {
  std::vector<std::size_t> chunks;
  for (const Run& run : piece.runs) {
    if (run.put_off) chunks.push_back(*run.put_off);
  }
  if (!file.parse_put_off(chunks)) return std::nullopt;

  FaceCount count;
  for (Run& run : piece.runs) {
    if (!run.put_off) continue;
    const std::shared_ptr<const FaceList> faces = file.take_faces(*run.put_off);
    run = {faces, faces->sizes, faces->corners, run.smoothed};
    count.add(run, piece.topology);
  }
  piece.triangles += count.triangles;
  return count;
}

// Faces are freed as their meshes are built.
std::vector<std::shared_ptr<const MeshData>> build_meshes(File& file, std::vector<Piece>& pieces, Loader& loader) {
  std::vector<std::shared_ptr<const MeshData>> meshes(pieces.size());
  FaceCount late;
  std::mutex mutex;
  parallel_for(pieces.size(), [&](std::size_t i) {
    const std::optional<FaceCount> count = fetch_faces(file, pieces[i]);
    if (!count) return;
    {
      const std::lock_guard lock(mutex);
      loader.spend(&LoadLimits::triangles, count->triangles);
      late.lacks_corners |= count->lacks_corners;
    }
    meshes[i] = mesh_of(pieces[i], file.arrays());
    pieces[i].runs.clear();
  });
  file.report_error();
  late.warn(Topology::triangles, loader);
  return meshes;
}

}  // namespace
}  // namespace obj

void read_obj_in_chunks(const Source& source, std::size_t chunk_size, Loader& loader) {
  obj::File file(source, chunk_size, loader);
  const VertexArrays& arrays = file.arrays();
  obj::Materials materials(loader, arrays.colors.size() > 0);
  obj::Sorter sorter(materials, loader);
  for (std::size_t i = 0; const obj::Chunk& chunk : file.chunks()) sorter.add(chunk, i++);

  const auto add = [&](std::shared_ptr<const MeshData> mesh, const std::string& material, const std::string& name) {
    loader.add(Instance{.mesh = loader.add(std::move(mesh)),
                        .material = materials.get(material),
                        .transform = Transform(Eigen::Translation3d(arrays.origin)),
                        .name = name});
  };
  if (!file.has_faces()) {
    loader.spend(&LoadLimits::triangles, arrays.positions.size() / 3);
    return add(build_cloud(arrays), "", "");
  }

  file.release_faces();
  std::vector<obj::Piece>& pieces = sorter.pieces;
  auto meshes = obj::build_meshes(file, pieces, loader);
  for (std::size_t i = 0; i < pieces.size(); ++i) add(std::move(meshes[i]), pieces[i].material, pieces[i].name);
}

void read_obj(const Source& source, Loader& loader) {
  constexpr std::size_t chunk_size = 1 << 18;  // small enough to stay in a core's cache between reading and parsing
  read_obj_in_chunks(source, chunk_size, loader);
}

}  // namespace tessera
