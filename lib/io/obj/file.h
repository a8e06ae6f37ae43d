// The chunks of an OBJ file. Their text is in memory only while it is read.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "io/loader.h"
#include "io/obj/chunk.h"

namespace tessera::obj {

class File {
 public:
  // Counts each chunk's vertices, and parses them into arrays placed by those counts. Chunks that have only faces are
  // put off, so that most corners of a large object need memory only while its mesh is built.
  File(const Source& source, std::size_t chunk_size, Loader& loader);

  [[nodiscard]] const VertexArrays& arrays() const { return arrays_; }
  [[nodiscard]] const std::vector<Chunk>& chunks() const { return chunks_; }
  [[nodiscard]] bool has_faces() const;

  // From then on, faces live only as long as those who took them.
  void release_faces();

  // Says whether they are free of errors. Threads may call these two at once, for different chunks.
  bool parse_deferred(std::span<const std::size_t> chunk_indices);
  std::shared_ptr<const FaceList> take_faces(std::size_t chunk_index) { return std::move(chunks_[chunk_index].faces); }

  // Throws for the first of the errors that were found, if any.
  void report_error() const;

 private:
  // Calls `visit(chunk, lines)` on some chunks, in parallel.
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
};

}  // namespace tessera::obj
