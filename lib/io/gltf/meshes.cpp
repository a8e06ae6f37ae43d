#include "io/gltf/meshes.h"

#include <algorithm>
#include <numeric>
#include <string>

#include "io/gltf/accessor.h"
#include "scene/material_data.h"

namespace tessera::gltf {
namespace {

using Indices = std::vector<std::uint32_t>;

enum Topology : std::uint64_t { triangle_list = 4, triangle_strip = 5, triangle_fan = 6 };

Indices read_corners(Document& document, const Value& reference, std::size_t vertices) {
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

const std::vector<MeshReader::Primitive>& MeshReader::get(const Value& reference) {
  const auto [known, is_new] = meshes_.try_emplace(reference.index_in(document_["meshes"]));
  if (is_new) {
    for (const Value& source : reference.in(document_["meshes"])["primitives"].elements()) {
      if (const auto primitive = read(source)) known->second.push_back(*primitive);
    }
  }
  return known->second;
}

std::optional<MeshReader::Primitive> MeshReader::read(const Value& source) {
  const Value attributes = source["attributes"];
  const std::uint64_t topology = source["mode"].whole(triangle_list);
  if (topology > triangle_fan) source["mode"].fail("must be from 0 to 6, but is ", topology);
  if (topology < triangle_list || !attributes["POSITION"]) {
    warn_(topology < triangle_list ? "points and lines are not supported, and are left out"
                                   : "a primitive has no positions, and is left out");
    return std::nullopt;
  }
  if (source["targets"]) warn_("morph targets are not supported: meshes keep their base shape");

  const std::size_t count = Accessor(document_, attributes["POSITION"], 3, 3).count();
  Indices indices = read_corners(document_, source["indices"], count);
  if (topology != triangle_list) indices = as_list(indices, topology);
  if (indices.size() % 3 != 0)
    source.fail("a list of triangles has ", indices.size(), " corners, which is no multiple of 3");
  if (indices.empty()) return std::nullopt;
  const Indices chosen = indices.size() < count ? keep_used(indices) : Indices();

  const auto attribute = [&](const std::string& name, int least_width, int width) {
    const Value reference = attributes[name.c_str()];
    if (!reference) return std::vector<float>();
    const Accessor accessor(document_, reference, least_width, width);
    if (accessor.count() != count)
      reference.fail("the accessor has ", accessor.count(), " elements, but POSITION has ", count);
    return accessor.floats(chosen);
  };
  const LoadedMaterial& material = materials_.get(source["material"]);
  for (const Map& map : maps_of(scene_.get(material.id))) {
    const std::string name = "TEXCOORD_" + std::to_string(material.uv_sets[map.uv_set]);
    if (map.texture && !attributes[name.c_str()])
      warn_("a textured primitive has no " + name + ", and so shows only one texel");
  }
  const MeshId mesh = source.blamed_for([&] {
    return scene_.add(Mesh{.positions = attribute("POSITION", 3, 3),
                           .indices = indices,
                           .normals = attribute("NORMAL", 3, 3),
                           .tangents = attribute("TANGENT", 4, 4),
                           .uv0 = attribute("TEXCOORD_" + std::to_string(material.uv_sets[0]), 2, 2),
                           .uv1 = attribute("TEXCOORD_" + std::to_string(material.uv_sets[1]), 2, 2),
                           .colors = attribute("COLOR_0", 3, 4)});
  });
  return Primitive{mesh, material.id};
}

}  // namespace tessera::gltf
