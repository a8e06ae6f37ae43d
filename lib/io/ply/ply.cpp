// Reads the vertices and faces of ASCII and binary PLY files.
#include <algorithm>
#include <array>

#include "core/interruptible.h"
#include "io/ply/contents.h"
#include "io/ply/values.h"
#include "io/readers.h"
#include "io/text_encoding.h"

namespace tessera {
namespace ply {
namespace {

// Returns the index of the first property that has one of the names, or -1.
int find(const Element& element, std::initializer_list<std::string_view> names) {
  const auto found = std::ranges::find_first_of(element.properties, names, {}, &Property::name);
  return found == element.properties.end() ? -1 : static_cast<int>(found - element.properties.begin());
}

bool found_all(const auto& columns) { return std::ranges::min(columns) >= 0; }

std::array<int, 3> find_color(const Element& element) {
  return {find(element, {"red", "r", "diffuse_red"}), find(element, {"green", "g", "diffuse_green"}),
          find(element, {"blue", "b", "diffuse_blue"})};
}

// Returns the sRGB colour of a Gaussian splat, averaged over all directions, from the coefficient of its constant
// spherical harmonic.
double splat_color(double coefficient) {
  constexpr double constant_harmonic = 0.28209479177387814;  // 1 / (2 sqrt(pi))
  return std::clamp(0.5 + constant_harmonic * coefficient, 0.0, 1.0);
}

// The values of each property of one vertex or face.
using Row = std::vector<std::vector<double>>;

double value_in(const Row& row, int column) { return row[column].empty() ? 0 : row[column][0]; }

class Reader {
 public:
  Reader(std::string_view file, Loader& loader)
      : header_(read_header(file, loader)), values_(file, header_), loader_(loader) {
    const auto vertices = std::ranges::find(header_.elements, "vertex", &Element::name);
    if (vertices != header_.elements.end()) vertices_ = &*vertices;
  }

  void read() {
    for (const Element& element : header_.elements) {
      check_interrupt();
      if (element.name == "vertex") {
        read_vertices(element);
      } else if (element.name == "face" || element.name == "tristrips") {
        read_faces(element);
      } else {
        if (element.name == "edge" && element.count > 0) loader_.warn("its edges are left out");
        for_each_row(element, [](const Row&, std::size_t) {});
      }
    }
    if (const std::size_t line = values_.first_long_line(); line > 0)
      loader_.warn(text("line ", line, ": it holds more than its header describes, so surplus values are left out"));
    if (!values_.done())
      loader_.warn(values_.location() + ": it holds more than its header describes, and so may be misread");
    share_indices();
    add_to_scene(std::move(contents_), header_.textures, loader_);
  }

 private:
  void for_each_row(const Element& element, const auto& visit) {
    Row row(element.properties.size());
    for (std::uint64_t i = 0; i < element.count && !row.empty(); ++i) {
      try {
        for (std::size_t k = 0; k < row.size(); ++k) values_.read(element.properties[k], row[k]);
        visit(row, i);
        values_.end_row();
      } catch (const ArgumentError& error) {
        loader_.fail(values_.location(), ", in ", in_quotes(element.name), " number ", i, ": ", error.what());
      }
    }
  }

  void read_vertices(const Element& element) {
    const std::array position{find(element, {"x"}), find(element, {"y"}), find(element, {"z"})};
    const std::array normal{find(element, {"nx", "normal_x"}), find(element, {"ny", "normal_y"}),
                            find(element, {"nz", "normal_z"})};
    const std::array uv{find(element, {"s", "u", "texture_u", "texture_s"}),
                        find(element, {"t", "v", "texture_v", "texture_t"})};
    const std::array harmonic{find(element, {"f_dc_0"}), find(element, {"f_dc_1"}), find(element, {"f_dc_2"})};
    const bool splats = found_all(harmonic);
    const std::array color = splats ? harmonic : find_color(element);
    if (&element != vertices_) loader_.fail("it has two elements named vertex");
    if (!found_all(position))
      loader_.fail(find(element, {"packed_position"}) >= 0
                       ? "it holds compressed Gaussian splats: export them uncompressed"
                       : "its vertices have no x, y and z");
    if (splats) loader_.warn("its Gaussian splats are drawn as points, without their size and opacity");
    loader_.count_against(&LoadLimits::vertices, element.count);

    // The colour of a splat includes its lighting, so its normal is left out.
    const auto size = [&](const auto& columns) { return found_all(columns) ? columns.size() * element.count : 0; };
    VertexArrays& arrays = contents_.arrays;
    arrays = {Buffer<double>(size(position)), Buffer<float>(size(color)), Buffer<float>(size(uv)),
              Buffer<float>(splats ? 0 : size(normal))};
    for_each_row(element, [&](const Row& row, std::size_t i) {
      const auto value = [&](int column) { return value_in(row, column); };
      for (std::size_t k = 0; k < 3; ++k) {
        arrays.positions[3 * i + k] = value(position[k]);
        if (arrays.normals.size() > 0) arrays.normals[3 * i + k] = narrow(value(normal[k]));
        if (arrays.colors.size() > 0)
          arrays.colors[3 * i + k] = narrow(splats ? splat_color(value(color[k])) : value(color[k]));
      }
      if (arrays.uvs.size() > 0)
        arrays.uvs[2 * i] = narrow(value(uv[0])), arrays.uvs[2 * i + 1] = narrow(1 - value(uv[1]));
    });
    if (arrays.colors.size() > 0)
      decode_colors({arrays.colors.data(), arrays.colors.size()},
                    !splats && element.properties[color[0]].type.kind != Type::real);
  }

  void read_faces(const Element& element) {
    if (element.count == 0) return;
    const int indices = find(element, {"vertex_indices", "vertex_index"}), uvs = find(element, {"texcoord"}),
              texture = find(element, {"texnumber"});
    const std::array color = find_color(element);
    if (indices < 0) loader_.fail("its faces have no vertex_indices");

    // The count is untrusted, so the memory that is reserved in advance is capped.
    std::vector<std::uint32_t>& sizes = contents_.sizes;
    const std::size_t expected = std::min<std::uint64_t>({element.count, loader_.options().limits.triangles, 1 << 24});
    if (sizes.empty()) {
      contents_.corners = reserved_vector<Corner>(3 * expected);
      sizes = reserved_vector<std::uint32_t>(expected);
    }

    // The faces of an element that lacks a property are white, and have the first texture.
    std::vector<float>& colors = contents_.face_colors;
    std::vector<int>& textures = contents_.face_textures;
    const std::size_t first_color = 3 * sizes.size();
    if (found_all(color)) colors.resize(first_color, 1);
    if (texture >= 0) textures.resize(sizes.size());
    for_each_row(element, [&, strips = element.name == "tristrips"](const Row& row, std::size_t) {
      add_face(row[indices], uvs >= 0 ? row[uvs] : std::span<const double>(), strips);
      if (texture >= 0) textures.resize(sizes.size(), texture_number(value_in(row, texture)));
      while (found_all(color) && colors.size() < 3 * sizes.size())
        colors.push_back(narrow(value_in(row, color[colors.size() % 3])));
    });
    if (found_all(color))
      decode_colors(std::span(colors).subspan(first_color), element.properties[color[0]].type.kind != Type::real);
    if (!colors.empty()) colors.resize(3 * sizes.size(), 1);
    if (!textures.empty()) textures.resize(sizes.size());
  }

  static int texture_number(double value) { return value >= 0 ? static_cast<int>(std::min(value, 0x1p30)) : -1; }

  // Adds a polygon, or the triangles of strips that are separated by -1.
  void add_face(std::span<const double> indices, std::span<const double> uvs, bool strips) {
    std::vector<Corner>& corners = contents_.corners;
    const double vertex_count = vertices_ == nullptr ? 0 : static_cast<double>(vertices_->count);
    const bool has_uvs = uvs.size() == 2 * indices.size();
    const std::size_t start = corners.size();
    if (!strips && indices.size() > 2) loader_.count_against(&LoadLimits::triangles, indices.size() - 2);
    for (std::size_t k = 0; const double index : indices) {
      check_interrupt(k);
      const bool restarts = index == -1 && strips;
      require(restarts || (index >= 0 && index < vertex_count && index < 0x1p31), "there is no vertex ", index,
              " among ", vertex_count);
      corners.push_back(
          {static_cast<int>(index), has_uvs ? static_cast<int>(face_uvs_.size() / 2) : Corner::absent, Corner::absent});
      if (has_uvs) face_uvs_.insert(face_uvs_.end(), {narrow(uvs[2 * k]), narrow(1 - uvs[2 * k + 1])});
      ++k;
    }
    strips ? triangulate_strips(start) : contents_.sizes.push_back(indices.size());
  }

  // Replaces the triangle strips from `start` onwards with a triangle list.
  void triangulate_strips(std::size_t start) {
    std::vector<Corner>& corners = contents_.corners;
    const std::vector<Corner> strips(corners.begin() + static_cast<std::ptrdiff_t>(start), corners.end());
    corners.resize(start);
    for (std::size_t i = 0, length = 0; i < strips.size(); ++i) {
      check_interrupt(i);
      length = strips[i].position < 0 ? 0 : length + 1;
      if (length < 3) continue;
      loader_.count_against(&LoadLimits::triangles, 1);
      corners.insert(corners.end(), {strips[i - 1 - length % 2], strips[i - 2 + length % 2], strips[i]});
      contents_.sizes.push_back(3);
    }
  }

  // A corner's normal has the index of its position, and so has its UV, unless the faces have their own.
  void share_indices() {
    VertexArrays& arrays = contents_.arrays;
    const bool vertex_uvs = face_uvs_.empty() && arrays.uvs.size() > 0;
    if (!face_uvs_.empty()) std::ranges::copy(face_uvs_, (arrays.uvs = Buffer<float>(face_uvs_.size())).data());
    face_uvs_ = std::vector<float>();
    interruptible_for(contents_.corners.size(), [&](std::size_t i) {
      Corner& corner = contents_.corners[i];
      if (vertex_uvs) corner.uv = corner.position;
      if (arrays.normals.size() > 0) corner.normal = corner.position;
    });
  }

  Header header_;
  ValueReader values_;
  Loader& loader_;
  const Element* vertices_ = nullptr;
  Contents contents_;
  std::vector<float> face_uvs_;
};

}  // namespace
}  // namespace ply

void read_ply(const Source& source, Loader& loader) {
  const std::vector<std::uint8_t> bytes = source.bytes();
  ply::Reader(without_bom(as_text(bytes)), loader).read();
}

}  // namespace tessera
