// The OBJ reader's entry point: groups faces by object and material, and builds the groups' meshes in parallel.
#include <algorithm>
#include <map>
#include <mutex>
#include <optional>

#include "core/threads.h"
#include "io/obj/file.h"
#include "io/obj/mtl.h"
#include "io/readers.h"
#include "io/text_encoding.h"
#include "io/tokenizer.h"

namespace tessera {
namespace obj {
namespace {

// Consecutive faces of one chunk.
struct FaceRun {
  std::shared_ptr<const FaceList> owner{};
  std::span<const std::uint32_t> sizes{};
  std::span<const Corner> corners{};
  int smoothing = Corner::absent;               // the smoothing group, for corners without a normal
  std::optional<std::size_t> deferred_chunk{};  // set if the run is a whole chunk that is not parsed yet
};

struct FaceCount {
  void add(const FaceRun& run, Topology topology) {
    const std::size_t min_corners = corners_of(topology);
    for (const std::uint32_t size : run.sizes) {
      lacks_corners |= size < min_corners;
      triangles += std::max<std::size_t>(size + 1, min_corners) - min_corners;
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
struct Submesh {
  std::string name, material;
  Topology topology;
  std::vector<FaceRun> runs{};
  std::size_t triangles = 0;
};

// Walks the chunks in file order, tracks the current object, group, material and smoothing group, and assigns faces to
// submeshes.
class FaceGrouper {
 public:
  FaceGrouper(Materials& materials, Loader& loader) : materials_(materials), loader_(loader) {}

  void add(const Chunk& chunk, std::size_t chunk_index) {
    topology_ = Topology::triangles;
    if (chunk.has_only_faces)
      return current_submesh().runs.push_back({.smoothing = smoothing_, .deferred_chunk = chunk_index});
    std::size_t face = 0, corner = 0;
    const auto add_until = [&](std::size_t end_face, std::size_t end_corner) {
      add({chunk.faces,
           {chunk.faces->sizes.data() + face, end_face - face},
           {chunk.faces->corners.data() + corner, end_corner - corner},
           smoothing_});
      face = end_face, corner = end_corner;
    };
    for (const StateChange& change : chunk.changes) {
      add_until(change.face, change.corner);
      apply(change);
    }
    add_until(chunk.faces->sizes.size(), chunk.faces->corners.size());
  }

  std::vector<Submesh> submeshes;

 private:
  void add(const FaceRun& run) {
    FaceCount count;
    count.add(run, topology_);
    count.warn(topology_, loader_);
    if (count.triangles == 0) return;
    loader_.count_against(&LoadLimits::triangles, count.triangles);
    Submesh& submesh = current_submesh();
    submesh.runs.push_back(run);
    submesh.triangles += count.triangles;
  }

  Submesh& current_submesh() {
    const std::string name = object_.empty() || group_.empty() || group_ == object_
                                 ? (group_.empty() ? object_ : group_)
                                 : object_ + "/" + group_;
    const auto [known, is_new] = submesh_indices_.try_emplace({name, material_, topology_}, submeshes.size());
    if (is_new) submeshes.push_back({name, material_, topology_});
    return submeshes[known->second];
  }

  void apply(const StateChange& change) {
    constexpr std::size_t max_name_length = 1024;  // each submesh stores a copy of the name
    const std::string name = as_utf8(std::string_view(change.text).substr(0, max_name_length));
    if (change.kind == StateChange::object) object_ = name, group_.clear();
    if (change.kind == StateChange::group) group_ = name;
    if (change.kind == StateChange::material) material_ = name;
    if (change.kind == StateChange::topology)
      topology_ = name == "f" ? Topology::triangles : name == "l" ? Topology::lines : Topology::points;
    if (change.kind == StateChange::library) materials_.read_libraries(change.text);
    if (change.kind == StateChange::smoothing) {
      const bool flat = name.empty() || name == "0" || lower_case(name) == "off";
      smoothing_ =
          flat ? Corner::absent
               : Corner::smoothing_group(smoothing_groups_.try_emplace(name, smoothing_groups_.size()).first->second);
    }
    if (change.kind == StateChange::unsupported)
      loader_.warn("the statement " + in_quotes(change.text) + " is not supported, and is left out");
  }

  Materials& materials_;
  Loader& loader_;
  std::string object_, group_, material_;
  int smoothing_ = Corner::absent;
  Topology topology_ = Topology::triangles;
  std::map<std::tuple<std::string, std::string, Topology>, std::size_t> submesh_indices_;
  std::map<std::string, int> smoothing_groups_;
};

// Appends lines or points as degenerate triangles, which is how `MeshData` stores them.
void append_lines_or_points(const FaceRun& run, Topology topology, std::vector<Corner>& triangles) {
  const std::size_t length = corners_of(topology) - 1;
  for (std::size_t start = 0; const std::uint32_t size : run.sizes) {
    for (std::size_t i = start + length; i < start + size; ++i)
      triangles.insert(triangles.end(), {run.corners[i - length], run.corners[i], run.corners[i]});
    start += size;
  }
}

std::shared_ptr<const MeshData> mesh_of(const Submesh& submesh, const VertexArrays& arrays) {
  auto triangles = reserved_vector<Corner>(3 * submesh.triangles);
  for (const FaceRun& run : submesh.runs) {
    if (submesh.topology != Topology::triangles) {
      append_lines_or_points(run, submesh.topology, triangles);
      continue;
    }
    const std::size_t first = triangles.size();
    triangulate(run.corners, run.sizes, arrays, triangles);
    if (run.smoothing == Corner::absent) continue;
    for (Corner& corner : std::span(triangles).subspan(first))
      corner.normal = corner.normal == Corner::absent ? run.smoothing : corner.normal;
  }
  return build_mesh(triangles, arrays, submesh.topology);
}

// Parses and counts the submesh's deferred faces. Returns nothing if they have a parse error.
std::optional<FaceCount> parse_deferred_faces(File& file, Submesh& submesh) {
  std::vector<std::size_t> chunks;
  for (const FaceRun& run : submesh.runs) {
    if (run.deferred_chunk) chunks.push_back(*run.deferred_chunk);
  }
  if (!file.parse_deferred(chunks)) return std::nullopt;

  FaceCount count;
  for (FaceRun& run : submesh.runs) {
    if (!run.deferred_chunk) continue;
    const std::shared_ptr<const FaceList> faces = file.take_faces(*run.deferred_chunk);
    run = {faces, faces->sizes, faces->corners, run.smoothing};
    count.add(run, submesh.topology);
  }
  submesh.triangles += count.triangles;
  return count;
}

// Builds the meshes in parallel, and frees each submesh's faces as soon as its mesh is built.
std::vector<std::shared_ptr<const MeshData>> build_meshes(File& file, std::vector<Submesh>& submeshes, Loader& loader) {
  std::vector<std::shared_ptr<const MeshData>> meshes(submeshes.size());
  FaceCount deferred;
  std::mutex mutex;
  parallel_for(submeshes.size(), [&](std::size_t i) {
    const std::optional<FaceCount> count = parse_deferred_faces(file, submeshes[i]);
    if (!count) return;
    {
      const std::lock_guard lock(mutex);
      loader.count_against(&LoadLimits::triangles, count->triangles);
      deferred.lacks_corners |= count->lacks_corners;
    }
    meshes[i] = mesh_of(submeshes[i], file.arrays());
    submeshes[i].runs.clear();
  });
  file.report_error();
  deferred.warn(Topology::triangles, loader);
  return meshes;
}

}  // namespace
}  // namespace obj

void read_obj_in_chunks(const Source& source, std::size_t chunk_size, Loader& loader) {
  obj::File file(source, chunk_size, loader);
  const VertexArrays& arrays = file.arrays();
  obj::Materials materials(loader, arrays.colors.size() > 0);
  obj::FaceGrouper grouper(materials, loader);
  for (std::size_t i = 0; const obj::Chunk& chunk : file.chunks()) grouper.add(chunk, i++);

  const auto add = [&](std::shared_ptr<const MeshData> mesh, const std::string& material, const std::string& name) {
    loader.add(Instance{.mesh = loader.add(std::move(mesh)),
                        .material = materials.get(material),
                        .transform = Transform(Eigen::Translation3d(arrays.origin)),
                        .name = name});
  };
  if (!file.has_faces()) {
    loader.count_against(&LoadLimits::triangles, arrays.positions.size() / 3);
    return add(build_point_cloud(arrays), "", "");
  }

  file.release_faces();
  std::vector<obj::Submesh>& submeshes = grouper.submeshes;
  auto meshes = obj::build_meshes(file, submeshes, loader);
  for (std::size_t i = 0; i < submeshes.size(); ++i)
    add(std::move(meshes[i]), submeshes[i].material, submeshes[i].name);
}

void read_obj(const Source& source, Loader& loader) {
  constexpr std::size_t chunk_size = 1 << 18;  // small enough to stay in a core's cache between reading and parsing
  read_obj_in_chunks(source, chunk_size, loader);
}

}  // namespace tessera
