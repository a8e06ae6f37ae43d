// The OBJ reader's entry point: builds the meshes of the file's submeshes in parallel.
#include <algorithm>
#include <mutex>
#include <optional>

#include "core/interruptible.h"
#include "core/threads.h"
#include "io/obj/file.h"
#include "io/obj/submeshes.h"
#include "io/readers.h"
#include "io/triangulate.h"

namespace tessera {
namespace obj {
namespace {

// Appends lines or points as degenerate triangles, which is how `MeshData` stores them.
void append_lines_or_points(const FaceRun& run, Topology topology, std::vector<Corner>& triangles) {
  const std::size_t length = corners_of(topology) - 1;
  run.faces.for_each([&](std::span<const Corner> path) {
    for (std::size_t i = length; i < path.size(); ++i) {
      check_interrupt(i);
      triangles.insert(triangles.end(), {path[i - length], path[i], path[i]});
    }
  });
}

void append_triangles(const FaceRun& run, const File& file, const BackToBackFaces& back_to_back,
                      std::vector<Corner>& triangles) {
  const std::size_t first = triangles.size();
  if (run.faces.are_triangles()) {
    triangles.insert(triangles.end(), run.faces.corners.begin(), run.faces.corners.end());
  } else {
    run.faces.for_each(
        [&](std::span<const Corner> face) { triangulate(face, file.arrays(), back_to_back, triangles); });
  }
  if (run.smoothing == Corner::absent) return;
  interruptible_for(triangles.size() - first, [&](std::size_t i) {
    int& normal = triangles[first + i].normal;
    if (normal == Corner::absent || file.is_zero_normal(normal)) normal = run.smoothing;
  });
}

// Builds a submesh's mesh, and frees its faces.
std::shared_ptr<const MeshData> mesh_of(Submesh& submesh, const File& file, const BackToBackFaces& back_to_back) {
  auto triangles = reserved_vector<Corner>(3 * submesh.triangles);
  for (const FaceRun& run : submesh.runs) {
    check_interrupt();
    submesh.topology == Topology::triangles ? append_triangles(run, file, back_to_back, triangles)
                                            : append_lines_or_points(run, submesh.topology, triangles);
  }
  submesh.runs.clear();
  return build_mesh(triangles, file.arrays(), submesh.topology);
}

bool has_polygons(const Submesh& submesh) {
  return submesh.topology == Topology::triangles &&
         !std::ranges::all_of(submesh.runs, &Polygons::are_triangles, &FaceRun::faces);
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
    run = {faces, {faces->corners, faces->sizes}, run.smoothing};
    count.add(run, submesh.topology);
  }
  submesh.triangles += count.triangles;
  return count;
}

// Builds the meshes in parallel. A submesh of triangles is built as soon as it is parsed, which frees its faces early.
// One with polygons waits for the others, since they may hold the reverse sides of its faces.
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
    if (!has_polygons(submeshes[i])) meshes[i] = mesh_of(submeshes[i], file, {});
  });
  file.report_error();
  deferred.warn(Topology::triangles, loader);

  std::vector<Polygons> waiting;
  for (const Submesh& submesh : submeshes) {
    for (const FaceRun& run : submesh.runs) waiting.push_back(run.faces);
  }
  const BackToBackFaces back_to_back(waiting, file.arrays());
  parallel_for(submeshes.size(), [&](std::size_t i) {
    if (!meshes[i]) meshes[i] = mesh_of(submeshes[i], file, back_to_back);
  });
  return meshes;
}

}  // namespace
}  // namespace obj

void read_obj_in_chunks(const Source& source, std::size_t chunk_size, Loader& loader) {
  obj::File file(source, chunk_size, loader);
  const VertexArrays& arrays = file.arrays();
  obj::Materials materials(source, arrays.colors.size() > 0, loader);
  std::vector<obj::Submesh> submeshes = obj::group_faces(file.chunks(), materials, loader);

  const auto add = [&](std::shared_ptr<const MeshData> mesh, const std::string& material, const std::string& name) {
    check_interrupt();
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
  auto meshes = obj::build_meshes(file, submeshes, loader);
  for (std::size_t i = 0; i < submeshes.size(); ++i)
    add(std::move(meshes[i]), submeshes[i].material, submeshes[i].name);
}

void read_obj(const Source& source, Loader& loader) {
  constexpr std::size_t chunk_size = 1 << 18;  // small enough to stay in a core's cache between reading and parsing
  read_obj_in_chunks(source, chunk_size, loader);
}

}  // namespace tessera
