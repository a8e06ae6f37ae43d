// Reads a glTF primitive's indices and attributes, and converts strips, fans and loops to lists.
#include "io/gltf/primitive.h"

#include <algorithm>
#include <numeric>

#include "core/interrupt.h"
#include "io/gltf/accessor.h"
#include "io/gltf/draco.h"

namespace tessera::gltf {
namespace {

using Indices = std::vector<std::uint32_t>;

enum DrawMode : std::uint8_t {
  point_list,
  line_list,
  line_loop,
  line_strip,
  triangle_list,
  triangle_strip,
  triangle_fan
};

Indices read_primitive_indices(Document& document, const Value& reference, std::size_t vertices, std::uint64_t mode) {
  const std::size_t indices_per_primitive = mode == triangle_list ? 3 : mode == line_list ? 2 : 1;
  document.loader.count_against(
      &LoadLimits::triangles,
      (reference ? Accessor(document, reference, 1, 1).count() : vertices) / indices_per_primitive);
  if (!reference) {
    Indices indices(vertices);
    std::iota(indices.begin(), indices.end(), 0u);
    return indices;
  }
  Indices indices = Accessor(document, reference, 1, 1).indices();
  if (const auto highest = std::ranges::max_element(indices); highest != indices.end() && *highest >= vertices) {
    reference.fail("the accessor has the index ", *highest, ", but there are only ", vertices, " vertices");
  }
  return indices;
}

// Converts a strip, fan or loop to a list, with the vertex order of the glTF specification.
Indices as_list(Indices indices, std::uint64_t mode) {
  if (mode == point_list || mode == line_list || mode == triangle_list) return indices;
  if (mode == line_loop && indices.size() > 2) indices.push_back(indices[0]);
  Indices list;
  for (std::size_t i = 0; i + (mode < triangle_list ? 1 : 2) < indices.size(); ++i) {
    check_interrupt(i);
    if (mode < triangle_list) list.insert(list.end(), {indices[i], indices[i + 1]});
    if (mode == triangle_strip) list.insert(list.end(), {indices[i], indices[i + 1 + i % 2], indices[i + 2 - i % 2]});
    if (mode == triangle_fan) list.insert(list.end(), {indices[i + 1], indices[i + 2], indices[0]});
  }
  return list;
}

// Returns the vertices that `indices` uses, and renumbers `indices` to match. Many primitives may share one large
// vertex array.
Indices compact_indices(Indices& indices) {
  Indices used = indices;
  std::size_t steps = 0;
  std::ranges::sort(used, [&](std::uint32_t a, std::uint32_t b) {
    check_interrupt(steps++);
    return a < b;
  });
  used.erase(std::unique(used.begin(), used.end()), used.end());
  for (std::uint32_t& index : indices) {
    check_interrupt(steps++);
    index = std::ranges::lower_bound(used, index) - used.begin();
  }
  return used;
}

}  // namespace

PrimitiveArrays::PrimitiveArrays(Document& document, const Value& primitive)
    : document_(document), primitive_(primitive) {
  const std::uint64_t mode = primitive["mode"].integer(triangle_list);
  if (mode > triangle_fan) primitive["mode"].fail("must be from 0 to 6, but is ", mode);

  if (const Value draco = primitive["extensions"]["KHR_draco_mesh_compression"]; draco && has_draco) {
    draco_ = std::make_unique<DracoMesh>(draco, document.view_bytes(draco["bufferView"]), document.loader);
    count_ = draco_->vertex_count();
    indices_ = draco_->indices();
  } else {
    count_ = Accessor(document, primitive["attributes"]["POSITION"], 3, 3).count();
    indices_ = as_list(read_primitive_indices(document, primitive["indices"], count_, mode), mode);
    topology_ = mode == point_list ? Topology::points : mode < triangle_list ? Topology::lines : Topology::triangles;
    if (indices_.size() % corners_of(topology_) != 0) {
      primitive.fail("a list of ", mode == line_list ? "lines" : "triangles", " has ", indices_.size(),
                     " corners, which is no multiple of ", corners_of(topology_));
    }
    if (indices_.size() < count_) used_vertices_ = compact_indices(indices_);
    document.loader.count_against(&LoadLimits::vertices, std::min(count_, indices_.size()));
  }
}

PrimitiveArrays::~PrimitiveArrays() = default;

std::vector<float> PrimitiveArrays::attribute(const std::string& name, int min_width, int width) const {
  const Value reference = primitive_["attributes"][name.c_str()];
  const Value id = primitive_["extensions"]["KHR_draco_mesh_compression"]["attributes"][name.c_str()];
  if (!reference || !draco_ || !id) return accessor(reference, min_width, width, 1);
  document_.loader.count_against(&LoadLimits::bytes, count_ * width * sizeof(float));
  std::vector<float> values =
      draco_->attribute(id, reference.lookup_in(document_["accessors"])["normalized"].boolean(), min_width, width);
  append_copies(values, width);
  return values;
}

std::vector<float> PrimitiveArrays::displacements(const Value& target, const std::string& name, int min_width,
                                                  int width) const {
  return accessor(target[name.c_str()], min_width, width, 0);
}

void PrimitiveArrays::split_vertices(std::vector<std::uint32_t> indices, std::vector<std::uint32_t> copied) {
  document_.loader.count_against(&LoadLimits::vertices, copied.size());
  indices_ = std::move(indices);
  copied_vertices_ = std::move(copied);
}

void PrimitiveArrays::append_copies(std::vector<float>& values, int width) const {
  if (values.empty()) return;
  document_.loader.count_against(&LoadLimits::bytes, copied_vertices_.size() * width * sizeof(float));
  values.reserve(values.size() + copied_vertices_.size() * width);
  for (const std::size_t vertex : copied_vertices_) {
    for (int k = 0; k < width; ++k) values.push_back(values[vertex * width + k]);
  }
}

std::vector<float> PrimitiveArrays::accessor(const Value& reference, int min_width, int width, float padding) const {
  if (!reference) return {};
  const Accessor source(document_, reference, min_width, width);
  if (source.count() != count_)
    reference.fail("the accessor has ", source.count(), " elements, but POSITION has ", count_);
  std::vector<float> values = source.floats(used_vertices_, padding);
  append_copies(values, width);
  return values;
}

}  // namespace tessera::gltf
