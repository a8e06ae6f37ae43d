#include "io/gltf/primitive.h"

#include <algorithm>
#include <numeric>

#include "io/gltf/accessor.h"
#include "io/gltf/draco.h"

namespace tessera::gltf {
namespace {

using Indices = std::vector<std::uint32_t>;

using enum PrimitiveArrays::Topology;

Indices read_corners(Document& document, const Value& reference, std::size_t vertices) {
  document.loader.spend(&LoadLimits::triangles,
                        (reference ? Accessor(document, reference, 1, 1).count() : vertices) / 3);
  if (!reference) {
    Indices corners(vertices);
    std::iota(corners.begin(), corners.end(), 0u);
    return corners;
  }
  Indices corners = Accessor(document, reference, 1, 1).indices();
  if (const auto highest = std::ranges::max_element(corners); highest != corners.end() && *highest >= vertices) {
    reference.fail("the accessor has the index ", *highest, ", but there are only ", vertices, " vertices");
  }
  return corners;
}

// In the order of corners that the specification gives.
Indices as_list(const Indices& corners, std::uint64_t topology) {
  Indices list;
  for (std::size_t i = 0; i + 2 < corners.size(); ++i) {
    if (topology == triangle_strip)
      list.insert(list.end(), {corners[i], corners[i + 1 + i % 2], corners[i + 2 - i % 2]});
    if (topology == triangle_fan) list.insert(list.end(), {corners[i + 1], corners[i + 2], corners[0]});
  }
  return list;
}

// Many primitives may share one long array of vertices. Returns the ones in use, and renumbers `indices` to match.
Indices keep_used(Indices& indices) {
  Indices used = indices;
  std::ranges::sort(used);
  used.erase(std::unique(used.begin(), used.end()), used.end());
  for (std::uint32_t& index : indices) index = std::ranges::lower_bound(used, index) - used.begin();
  return used;
}

}  // namespace

PrimitiveArrays::PrimitiveArrays(Document& document, const Value& primitive, std::uint64_t topology)
    : document_(document), primitive_(primitive) {
  if (const Value draco = primitive["extensions"]["KHR_draco_mesh_compression"]; draco && has_draco) {
    draco_ = std::make_unique<DracoMesh>(draco, document.view_bytes(draco["bufferView"]));
    count_ = draco_->vertex_count();
    indices_ = draco_->indices();
    document.loader.spend(&LoadLimits::triangles, indices_.size() / 3);
  } else {
    count_ = Accessor(document, primitive["attributes"]["POSITION"], 3, 3).count();
    indices_ = read_corners(document, primitive["indices"], count_);
    if (topology != triangle_list) indices_ = as_list(indices_, topology);
    if (indices_.size() % 3 != 0)
      primitive.fail("a list of triangles has ", indices_.size(), " corners, which is no multiple of 3");
    if (indices_.size() < count_) chosen_ = keep_used(indices_);
  }
  document.loader.spend(&LoadLimits::vertices, std::min(count_, indices_.size()));
}

PrimitiveArrays::~PrimitiveArrays() = default;

std::vector<float> PrimitiveArrays::attribute(const std::string& name, int least_width, int width) const {
  const Value reference = primitive_["attributes"][name.c_str()];
  const Value id = primitive_["extensions"]["KHR_draco_mesh_compression"]["attributes"][name.c_str()];
  if (!reference || !draco_ || !id) return accessor(reference, least_width, width);
  return draco_->attribute(id, reference.in(document_["accessors"])["normalized"].flag(), least_width, width);
}

std::vector<float> PrimitiveArrays::accessor(const Value& reference, int least_width, int width) const {
  if (!reference) return {};
  const Accessor values(document_, reference, least_width, width);
  if (values.count() != count_)
    reference.fail("the accessor has ", values.count(), " elements, but POSITION has ", count_);
  return values.floats(chosen_);
}

}  // namespace tessera::gltf
