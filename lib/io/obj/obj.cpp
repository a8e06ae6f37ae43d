// OBJ, in parallel: count each chunk's statements, parse them into arrays placed by those counts, and then build a mesh
// for each object and material.
#include <algorithm>
#include <atomic>
#include <map>

#include "core/threads.h"
#include "io/encoding.h"
#include "io/obj/chunk.h"
#include "io/obj/mtl.h"
#include "io/readers.h"
#include "io/words.h"

namespace tessera {
namespace obj {
namespace {

// A chunk's text is in memory only while it is read.
class ChunkedFile {
 public:
  ChunkedFile(const Source& source, std::size_t chunk_size)
      : source_(source), borders_(chunk_borders(source, chunk_size)) {}

  [[nodiscard]] std::size_t size() const { return borders_.size() - 1; }

  // Calls `visit(number, lines)` on the first `count` chunks, in parallel.
  void read(std::size_t count, const auto& visit) const {
    constexpr std::size_t chunks_per_task = 32;  // they share a buffer
    parallel_for(count, chunks_per_task, [&](std::size_t begin, std::size_t end) {
      std::vector<char> text;
      for (std::size_t i = begin; i < end; ++i) {
        text.resize(borders_[i + 1] - borders_[i]);
        source_.read(borders_[i], text.size(), text.data());
        visit(i, Lines(text));
      }
    });
  }

  [[nodiscard]] std::size_t lines_before(std::size_t chunk) const {
    std::atomic<std::size_t> sum = 0;
    read(chunk,
         [&](std::size_t, const Lines& lines) { sum += lines.ends_before(lines.text().data() + lines.text().size()); });
    return sum;
  }

 private:
  const Source& source_;
  std::vector<std::uint64_t> borders_;
};

std::vector<Chunk> parse_file(const ChunkedFile& file, VertexArrays& arrays, Loader& loader) {
  Pool pool;
  std::vector<Chunk> chunks(file.size());
  file.read(chunks.size(),
            [&](std::size_t i, const Lines& lines) { chunks[i].counts = count_statements(lines.text()); });
  Counts total;
  for (Chunk& chunk : chunks) {
    chunk.before = total;
    for (const auto kind : {&Counts::positions, &Counts::uvs, &Counts::normals}) total.*kind += chunk.counts.*kind;
  }
  if (total.positions == 0) loader.fail("it has no vertices, so it is not an OBJ model");
  if (std::max({total.positions, total.uvs, total.normals}) >= std::size_t{1} << 31)
    loader.fail("it has too many vertices");
  loader.spend(&LoadLimits::vertices, total.positions);

  // Colours are rare, and memory that is never written costs nothing.
  arrays = {Buffer<double>(3 * total.positions), Buffer<float>(3 * total.positions), Buffer<float>(2 * total.uvs),
            Buffer<float>(3 * total.normals)};
  file.read(chunks.size(), [&](std::size_t i, const Lines& lines) { parse(lines, total, arrays, pool, chunks[i]); });
  for (std::size_t i = 0; i < chunks.size(); ++i) {
    if (!chunks[i].error.empty())
      loader.fail("line ", file.lines_before(i) + chunks[i].error_line + 1, ": ", chunks[i].error);
  }

  if (std::ranges::none_of(chunks, &Chunk::has_colors)) arrays.colors = {};
  for (const Chunk& chunk : chunks) {
    if (arrays.colors.size() > 0 && !chunk.has_colors)
      std::fill_n(arrays.colors.data() + 3 * chunk.before.positions, 3 * chunk.counts.positions, -1.0f);
  }
  arrays.decode_colors(false);
  arrays.place_origin();
  return chunks;
}

// Consecutive faces of one chunk.
struct Run {
  std::shared_ptr<const FaceList> owner;
  std::span<const std::uint32_t> sizes;
  std::span<const Corner> corners;
  int smoothed;  // what stands in for a normal that a corner lacks
};

// The faces that share a name, a material and a topology.
struct Piece {
  std::string name, material;
  Topology topology;
  std::vector<Run> runs;
  std::size_t triangles = 0;
};

// Goes through the chunks in order, and keeps what their statements have set.
class Sorter {
 public:
  Sorter(Materials& materials, Loader& loader) : materials_(materials), loader_(loader) {}

  void add(const Chunk& chunk) {
    std::size_t face = 0, corner = 0;
    topology_ = Topology::triangles;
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
    std::size_t triangles = 0;
    const std::size_t least = corners_of(topology_);
    for (const std::uint32_t size : run.sizes) {
      if (size < least)
        loader_.warn(least == 3 ? "a face with fewer than 3 corners is left out"
                                : "a line or point with too few vertices is left out");
      triangles += std::max<std::size_t>(size + 1, least) - least;
    }
    if (triangles == 0) return;
    loader_.spend(&LoadLimits::triangles, triangles);
    const std::string name = object_.empty() || group_.empty() || group_ == object_
                                 ? (group_.empty() ? object_ : group_)
                                 : object_ + "/" + group_;
    const auto [known, is_new] = numbers_.try_emplace({name, material_, topology_}, pieces.size());
    if (is_new) pieces.push_back({name, material_, topology_, {}});
    pieces[known->second].runs.push_back(run);
    pieces[known->second].triangles += triangles;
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

std::shared_ptr<const MeshData> mesh_of(const Piece& piece, const VertexArrays& arrays, Pool& pool) {
  auto triangles = room_for<Corner>(3 * piece.triangles);
  for (const Run& run : piece.runs) {
    if (piece.topology != Topology::triangles) {
      append_marks(run, piece.topology, triangles);
      continue;
    }
    const std::size_t first = triangles.size();
    if (std::ranges::all_of(run.sizes, [](std::uint32_t size) { return size == 3; })) {
      triangles.insert(triangles.end(), run.corners.begin(), run.corners.end());
    } else {
      for (std::size_t start = 0; const std::uint32_t size : run.sizes) {
        triangulate(run.corners.subspan(start, size), arrays, triangles);
        start += size;
      }
    }
    if (run.smoothed == Corner::absent) continue;
    for (Corner& corner : std::span(triangles).subspan(first))
      corner.normal = corner.normal == Corner::absent ? run.smoothed : corner.normal;
  }
  return build_mesh(triangles, arrays, piece.topology, pool);
}

}  // namespace
}  // namespace obj

void read_obj_in_chunks(const Source& source, std::size_t chunk_size, Loader& loader) {
  VertexArrays arrays;

  std::vector<obj::Chunk> chunks = obj::parse_file(obj::ChunkedFile(source, chunk_size), arrays, loader);
  obj::Materials materials(loader, arrays.colors.size() > 0);
  obj::Sorter sorter(materials, loader);
  for (const obj::Chunk& chunk : chunks) sorter.add(chunk);

  const auto add = [&](std::shared_ptr<const MeshData> mesh, const std::string& material, const std::string& name) {
    loader.add(Instance{.mesh = loader.add(std::move(mesh)),
                        .material = materials.get(material),
                        .transform = Transform(Eigen::Translation3d(arrays.origin)),
                        .name = name});
  };
  if (std::ranges::all_of(chunks, [](const obj::Chunk& chunk) { return chunk.faces->sizes.size() == 0; })) {
    loader.spend(&LoadLimits::triangles, arrays.positions.size() / 3);
    return add(build_cloud(arrays), "", "");
  }

  // Faces are freed as their meshes are built, which then take the same memory.
  chunks.clear();
  std::vector<obj::Piece>& pieces = sorter.pieces;
  std::vector<std::shared_ptr<const MeshData>> meshes(pieces.size());
  Pool pool;
  parallel_for(pieces.size(), [&](std::size_t i) {
    meshes[i] = obj::mesh_of(pieces[i], arrays, pool);
    pieces[i].runs.clear();
  });
  for (std::size_t i = 0; i < pieces.size(); ++i) add(std::move(meshes[i]), pieces[i].material, pieces[i].name);
}

void read_obj(const Source& source, Loader& loader) {
  constexpr std::size_t chunk_size = 1 << 18;  // small enough to stay in a core's cache between reading and parsing
  read_obj_in_chunks(source, chunk_size, loader);
}

}  // namespace tessera
