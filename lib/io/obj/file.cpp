// Runs the parallel counting and parsing passes over an OBJ file's chunks.
#include "io/obj/file.h"

#include <algorithm>
#include <atomic>

#include "core/threads.h"
#include "io/tokenizer.h"

namespace tessera::obj {
namespace {

bool has_error(const Chunk& chunk) { return !chunk.error.empty(); }

}  // namespace

void File::read(std::span<const std::size_t> chunk_indices, const auto& visit) const {
  constexpr std::size_t chunks_per_task = 16;  // the chunks of one task share a text buffer
  parallel_for(chunk_indices.size(), chunks_per_task, [&](std::size_t begin, std::size_t end) {
    Buffer<char> text;
    for (const std::size_t i : chunk_indices.subspan(begin, end - begin)) {
      check_interrupt();
      const std::size_t size = boundaries_[i + 1] - boundaries_[i];
      text.grow(size + text_padding);
      source_.read(boundaries_[i], size, text.data());
      std::fill_n(&text[size], text_padding, '\n');
      visit(i, Lines({text.data(), size}));
    }
  });
}

std::vector<std::size_t> File::chunks_where(const auto& predicate) const {
  std::vector<std::size_t> chunk_indices;
  for (std::size_t i = 0; i < chunks_.size(); ++i) {
    if (predicate(i)) chunk_indices.push_back(i);
  }
  return chunk_indices;
}

File::File(const Source& source, std::size_t chunk_size, Loader& loader)
    : source_(source),
      loader_(loader),
      boundaries_(chunk_boundaries(source, chunk_size)),
      chunks_(boundaries_.size() - 1) {
  count_vertices();

  // Vertex colours are rare, but their array is always allocated: pages that are never written use no memory.
  arrays_ = {.positions = Buffer<double>(3 * total_.positions, Pages::small),
             .colors = Buffer<float>(3 * total_.positions, Pages::small),
             .uvs = Buffer<float>(2 * total_.uvs, Pages::small),
             .normals = Buffer<float>(3 * total_.normals, Pages::small)};
  parse_chunks(chunks_where([&](std::size_t i) { return !chunks_[i].has_only_faces; }));
  if (std::ranges::any_of(chunks_, has_error)) {
    // A deferred chunk may contain an earlier error.
    parse_chunks(chunks_where([&](std::size_t i) { return chunks_[i].has_only_faces; }));
    report_error();
  }
  fill_missing_colors();
  has_zero_normals_ = std::ranges::any_of(chunks_, &Chunk::has_zero_normals);
  decode_colors({arrays_.colors.data(), arrays_.colors.size()}, false);
  arrays_.choose_origin();
}

void File::count_vertices() {
  read(chunks_where([](std::size_t) { return true; }), [&](std::size_t i, const Lines& lines) {
    chunks_[i].has_only_faces = has_only_faces(lines.text());
    if (!chunks_[i].has_only_faces) chunks_[i].counts = count_statements(lines.text());
  });
  for (Chunk& chunk : chunks_) {
    chunk.before = total_;
    for (const auto kind : {&Counts::positions, &Counts::uvs, &Counts::normals}) total_.*kind += chunk.counts.*kind;
  }
  if (total_.positions == 0) loader_.fail("it has no vertices, so it is not an OBJ model");
  if (std::max({total_.positions, total_.uvs, total_.normals}) >= std::size_t{1} << 31)
    loader_.fail("it has too many vertices");
  loader_.count_against(&LoadLimits::vertices, total_.positions);
}

void File::parse_chunks(std::span<const std::size_t> chunk_indices) {
  read(chunk_indices, [&](std::size_t i, const Lines& lines) { parse(lines, total_, arrays_, chunks_[i]); });
}

void File::fill_missing_colors() {
  if (std::ranges::none_of(chunks_, &Chunk::has_colors)) arrays_.colors = {};
  for (const Chunk& chunk : chunks_) {
    check_interrupt();
    if (arrays_.colors.size() > 0 && !chunk.has_colors)
      std::fill_n(arrays_.colors.data() + 3 * chunk.before.positions, 3 * chunk.counts.positions, -1.0f);
  }
}

bool File::has_faces() const {
  return std::ranges::any_of(chunks_,
                             [](const Chunk& chunk) { return chunk.has_only_faces || !chunk.faces->sizes.empty(); });
}

void File::release_faces() {
  for (Chunk& chunk : chunks_) chunk.faces = nullptr;
}

bool File::parse_deferred(std::span<const std::size_t> chunk_indices) {
  parse_chunks(chunk_indices);
  return std::ranges::none_of(chunk_indices, [&](std::size_t i) { return has_error(chunks_[i]); });
}

void File::report_error() const {
  const auto chunk = std::ranges::find_if(chunks_, has_error);
  if (chunk == chunks_.end()) return;
  std::atomic<std::size_t> line = chunk->error_line + 1;
  read(chunks_where([&](std::size_t i) { return &chunks_[i] < &*chunk; }),
       [&](std::size_t, const Lines& lines) { line += lines.count_line_ends(); });
  loader_.fail("line ", line.load(), ": ", chunk->error);
}

}  // namespace tessera::obj
