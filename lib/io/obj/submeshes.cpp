// Walks the chunks in file order, tracks the current object, group, material and smoothing group, and assigns faces to
// submeshes.
#include "io/obj/submeshes.h"

#include <algorithm>
#include <map>

#include "io/text_encoding.h"
#include "io/tokenizer.h"

namespace tessera::obj {
namespace {

class FaceGrouper {
 public:
  FaceGrouper(Materials& materials, Loader& loader) : materials_(materials), loader_(loader) {}

  void add(const Chunk& chunk, std::size_t chunk_index) {
    topology_ = Topology::triangles;
    if (chunk.has_only_faces)
      return current_submesh().runs.push_back({.smoothing = smoothing_, .deferred_chunk = chunk_index});
    std::size_t face = 0, corner = 0, text_start = 0;
    const auto add_until = [&](std::size_t end_face, std::size_t end_corner) {
      check_interrupt();
      add({chunk.faces,
           {std::span(chunk.faces->corners).subspan(corner, end_corner - corner),
            std::span(chunk.faces->sizes).subspan(face, end_face - face)},
           smoothing_});
      face = end_face, corner = end_corner;
    };
    for (const StateChange& change : chunk.changes) {
      add_until(change.face, change.corner);
      apply(change.kind, std::string_view(chunk.change_texts).substr(text_start, change.text_size));
      text_start += change.text_size;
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
    if (is_new) {
      // A short statement can start a submesh that copies long names.
      loader_.count_against(&LoadLimits::bytes, name.size() + material_.size());
      loader_.check_limit(&LoadLimits::instances, submeshes.size() + 1);
      submeshes.push_back({name, material_, topology_});
    }
    return submeshes[known->second];
  }

  void apply(StateChange::Kind kind, std::string_view text) {
    constexpr std::size_t max_name_length = 1024;  // each submesh stores a copy of the name
    const std::string name = as_utf8(text.substr(0, max_name_length));
    if (kind == StateChange::object) object_ = name, group_.clear();
    if (kind == StateChange::group) group_ = name;
    if (kind == StateChange::material) material_ = name;
    if (kind == StateChange::topology)
      topology_ = name == "f" ? Topology::triangles : name == "l" ? Topology::lines : Topology::points;
    if (kind == StateChange::library) materials_.read_libraries(std::string(text));
    if (kind == StateChange::smoothing) {
      const bool flat = name.empty() || name == "0" || lower_case(name) == "off";
      smoothing_ =
          flat ? Corner::absent
               : Corner::smoothing_group(smoothing_groups_.try_emplace(name, smoothing_groups_.size()).first->second);
    }
    if (kind == StateChange::unsupported)
      loader_.warn("the statement " + in_quotes(text) + " is not supported, and is left out");
  }

  Materials& materials_;
  Loader& loader_;
  std::string object_, group_, material_;
  int smoothing_ = Corner::absent;
  Topology topology_ = Topology::triangles;
  std::map<std::tuple<std::string, std::string, Topology>, std::size_t> submesh_indices_;
  std::map<std::string, int> smoothing_groups_;
};

}  // namespace

void FaceCount::add(const FaceRun& run, Topology topology) {
  const std::size_t min_corners = corners_of(topology);
  for (const std::uint32_t size : run.faces.sizes) {
    lacks_corners |= size < min_corners;
    triangles += std::max<std::size_t>(size + 1, min_corners) - min_corners;
  }
}

void FaceCount::warn(Topology topology, Loader& loader) const {
  if (!lacks_corners) return;
  loader.warn(topology == Topology::triangles ? "a face with fewer than 3 corners is left out"
                                              : "a line or point with too few vertices is left out");
}

std::vector<Submesh> group_faces(std::span<const Chunk> chunks, Materials& materials, Loader& loader) {
  FaceGrouper grouper(materials, loader);
  for (std::size_t i = 0; i < chunks.size(); ++i) grouper.add(chunks[i], i);
  return std::move(grouper.submeshes);
}

}  // namespace tessera::obj
