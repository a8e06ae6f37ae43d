// An OBJ file, split into chunks for parallel parsing. A chunk's text is in memory only while it is being read.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "io/loader.h"
#include "io/obj/chunk.h"

namespace tessera::obj {

class File {
 public:
  // Counts each chunk's vertices, and parses them into arrays at the offsets that the counts give. Chunks that contain
  // only faces are deferred, so that most corners of a large object are in memory only while its mesh is built.
  File(const Source& source, std::size_t chunk_size, Loader& loader);

  [[nodiscard]] const VertexArrays& arrays() const { return arrays_; }
  [[nodiscard]] const std::vector<Chunk>& chunks() const { return chunks_; }
  [[nodiscard]] bool has_faces() const;

  // Exporters write a zero normal where they know none.
  [[nodiscard]] bool is_zero_normal(int index) const {
    return has_zero_normals_ && Eigen::Vector3f(&arrays_.normals[std::size_t{3} * index]).isZero(0);
  }

  // Drops this object's references to the face lists, so that each list is freed when its last user is done.
  void release_faces();

  // `parse_deferred` returns false if a chunk has an error. Several threads may call these two functions at once, for
  // different chunks.
  bool parse_deferred(std::span<const std::size_t> chunk_indices);
  std::shared_ptr<const FaceList> take_faces(std::size_t chunk_index) { return std::move(chunks_[chunk_index].faces); }

  // Throws the first parse error in the file, if any was found.
  void report_error() const;

 private:
  // Reads the given chunks in parallel, and calls `visit(chunk_index, lines)` for each.
  void read(std::span<const std::size_t> chunk_indices, const auto& visit) const;
  [[nodiscard]] std::vector<std::size_t> chunks_where(const auto& predicate) const;

  void count_vertices();
  void parse_chunks(std::span<const std::size_t> chunk_indices);
  void fill_missing_colors();

  const Source& source_;
  Loader& loader_;
  std::vector<std::uint64_t> boundaries_;
  std::vector<Chunk> chunks_;
  Counts total_;
  VertexArrays arrays_;
  bool has_zero_normals_ = false;
};

}  // namespace tessera::obj
