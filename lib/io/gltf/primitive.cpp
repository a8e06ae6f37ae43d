#include "io/gltf/primitive.h"

#include <algorithm>
#include <numeric>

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

Indices read_corners(Document& document, const Value& reference, std::size_t vertices, std::uint64_t mode) {
  const std::size_t each = mode == triangle_list ? 3 : mode == line_list ? 2 : 1;
  document.loader.spend(&LoadLimits::triangles,
                        (reference ? Accessor(document, reference, 1, 1).count() : vertices) / each);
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
Indices as_list(Indices corners, std::uint64_t mode) {
  if (mode == point_list || mode == line_list || mode == triangle_list) return corners;
  if (mode == line_loop && corners.size() > 2) corners.push_back(corners[0]);
  Indices list;
  for (std::size_t i = 0; i + (mode < triangle_list ? 1 : 2) < corners.size(); ++i) {
    if (mode < triangle_list) list.insert(list.end(), {corners[i], corners[i + 1]});
    if (mode == triangle_strip) list.insert(list.end(), {corners[i], corners[i + 1 + i % 2], corners[i + 2 - i % 2]});
    if (mode == triangle_fan) list.insert(list.end(), {corners[i + 1], corners[i + 2], corners[0]});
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

PrimitiveArrays::PrimitiveArrays(Document& document, const Value& primitive)
    : document_(document), primitive_(primitive) {
  const std::uint64_t mode = primitive["mode"].whole(triangle_list);
  if (mode > triangle_fan) primitive["mode"].fail("must be from 0 to 6, but is ", mode);

  if (const Value draco = primitive["extensions"]["KHR_draco_mesh_compression"]; draco && has_draco) {
    draco_ = std::make_unique<DracoMesh>(draco, document.view_bytes(draco["bufferView"]));
    count_ = draco_->vertex_count();
    indices_ = draco_->indices();
    document.loader.spend(&LoadLimits::triangles, indices_.size() / 3);
  } else {
    count_ = Accessor(document, primitive["attributes"]["POSITION"], 3, 3).count();
    indices_ = as_list(read_corners(document, primitive["indices"], count_, mode), mode);
    topology_ = mode == point_list ? Topology::points : mode < triangle_list ? Topology::lines : Topology::triangles;
    if (indices_.size() % corners_of(topology_) != 0) {
      primitive.fail("a list of ", mode == line_list ? "lines" : "triangles", " has ", indices_.size(),
                     " corners, which is no multiple of ", corners_of(topology_));
    }
    if (indices_.size() < count_) chosen_ = keep_used(indices_);
  }
  document.loader.spend(&LoadLimits::vertices, std::min(count_, indices_.size()));
}

PrimitiveArrays::~PrimitiveArrays() = default;

std::vector<float> PrimitiveArrays::attribute(const std::string& name, int min_width, int width) const {
  const Value reference = primitive_["attributes"][name.c_str()];
  const Value id = primitive_["extensions"]["KHR_draco_mesh_compression"]["attributes"][name.c_str()];
  if (!reference || !draco_ || !id) return accessor(reference, min_width, width);
  return draco_->attribute(id, reference.in(document_["accessors"])["normalized"].flag(), min_width, width);
}

std::vector<float> PrimitiveArrays::accessor(const Value& reference, int min_width, int width) const {
  if (!reference) return {};
  const Accessor values(document_, reference, min_width, width);
  if (values.count() != count_)
    reference.fail("the accessor has ", values.count(), " elements, but POSITION has ", count_);
  return values.floats(chosen_);
}

}  // namespace tessera::gltf
