// Reads ASCII and binary PLY files as meshes or point clouds.
#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "io/ply/header.h"
#include "io/polygons.h"
#include "io/readers.h"
#include "io/text_encoding.h"
#include "io/tokenizer.h"

namespace tessera {
namespace ply {
namespace {

// Reads the values after the header in sequence, in any of PLY's three formats.
class ValueReader {
 public:
  ValueReader(std::string_view file, const Header& header)
      : file_(file), format_(header.format), at_(header.size), tokens_(file.substr(header.size)) {}

  double next(Type type) {
    if (format_ == Header::text) {
      if (const auto value = tokens_.number()) return *value;
      throw ArgumentError(tokens_.done() ? "the file is cut short" : in_quotes(tokens_.peek()) + " is not a number");
    }
    const std::size_t left = file_.size() - at_;
    if (left < static_cast<std::size_t>(type.size)) throw ArgumentError("the file is cut short");

    // A fixed 8-byte load is faster than a variable-length one. The value is then moved to the word's high bytes.
    std::uint64_t word = 0;
    left >= 8 ? std::memcpy(&word, &file_[at_], 8) : std::memcpy(&word, &file_[at_], left);
    at_ += type.size;
    const int unused = 64 - 8 * type.size;
    word = format_ == Header::big_endian ? __builtin_bswap64(word) : word << unused;
    if (type.kind == Type::real)
      return type.size == 8 ? std::bit_cast<double>(word)
                            : std::bit_cast<float>(static_cast<std::uint32_t>(word >> 32));
    return type.kind == Type::unsigned_integer ? static_cast<double>(word >> unused)
                                               : static_cast<double>(static_cast<std::int64_t>(word) >> unused);
  }

  // Reads a scalar property, or all entries of a list property.
  void read(const Property& property, std::vector<double>& values) {
    values.clear();
    const double count = property.count_type.size > 0 ? next(property.count_type) : 1;
    require(count >= 0 && count == std::floor(count), "a list cannot have ", count, " entries");
    while (static_cast<double>(values.size()) < count) values.push_back(next(property.type));
  }

  // True at the end of the data. Trailing whitespace and zero bytes are ignored as padding.
  [[nodiscard]] bool done() const {
    return (format_ == Header::text ? Tokenizer(tokens_) : Tokenizer(file_.substr(at_))).done();
  }

  [[nodiscard]] std::string location() const {
    return format_ == Header::text ? text("line ", line_number_at(file_, tokens_.position())) : text("byte ", at_);
  }

 private:
  std::string_view file_;
  Header::Format format_;
  std::size_t at_;
  Tokenizer tokens_;
};

// Returns the index of the first property that has one of the names, or -1.
int find(const Element& element, std::initializer_list<std::string_view> names) {
  const auto found = std::ranges::find_first_of(element.properties, names, {}, &Property::name);
  return found == element.properties.end() ? -1 : static_cast<int>(found - element.properties.begin());
}

// The values of each property of one vertex or face.
using Row = std::vector<std::vector<double>>;

class Reader {
 public:
  Reader(std::string_view file, Loader& loader)
      : header_(read_header(file, loader)), values_(file, header_), loader_(loader) {}

  void read() {
    for (const Element& element : header_.elements) {
      if (element.name == "vertex") {
        read_vertices(element);
      } else if (element.name == "face" || element.name == "tristrips") {
        read_faces(element);
      } else {
        if (element.name == "edge" && element.count > 0) loader_.warn("its edges are left out");
        for_each_row(element, [](const Row&, std::size_t) {});
      }
    }
    if (!values_.done())
      loader_.warn(values_.location() + ": it holds more than its header describes, and so may be misread");
    add_mesh();
  }

 private:
  void for_each_row(const Element& element, const auto& visit) {
    Row row(element.properties.size());
    for (std::uint64_t i = 0; i < element.count && !row.empty(); ++i) {
      try {
        for (std::size_t k = 0; k < row.size(); ++k) values_.read(element.properties[k], row[k]);
        visit(row, i);
      } catch (const ArgumentError& error) {
        loader_.fail(values_.location(), ", in ", in_quotes(element.name), " number ", i, ": ", error.what());
      }
    }
  }

  void read_vertices(const Element& element) {
    const std::array position{find(element, {"x"}), find(element, {"y"}), find(element, {"z"})};
    const std::array normal{find(element, {"nx", "normal_x"}), find(element, {"ny", "normal_y"}),
                            find(element, {"nz", "normal_z"})};
    const std::array color{find(element, {"red", "r", "diffuse_red"}), find(element, {"green", "g", "diffuse_green"}),
                           find(element, {"blue", "b", "diffuse_blue"})};
    const std::array uv{find(element, {"s", "u", "texture_u", "texture_s"}),
                        find(element, {"t", "v", "texture_v", "texture_t"})};
    const auto size = [&](const auto& columns) {
      return std::ranges::min(columns) >= 0 ? columns.size() * element.count : 0;
    };
    if (&element != &*std::ranges::find(header_.elements, "vertex", &Element::name))
      loader_.fail("it has two elements named vertex");
    if (std::ranges::min(position) < 0) loader_.fail("its vertices have no x, y and z");
    loader_.count_against(&LoadLimits::vertices, element.count);
    arrays_ = {Buffer<double>(size(position)), Buffer<float>(size(color)), Buffer<float>(size(uv)),
               Buffer<float>(size(normal))};

    for_each_row(element, [&](const Row& row, std::size_t i) {
      const auto value = [&](int column) { return row[column].empty() ? 0 : row[column][0]; };
      for (std::size_t k = 0; k < 3; ++k) {
        arrays_.positions[3 * i + k] = value(position[k]);
        if (arrays_.normals.size() > 0) arrays_.normals[3 * i + k] = narrow(value(normal[k]));
        if (arrays_.colors.size() > 0) arrays_.colors[3 * i + k] = narrow(value(color[k]));
      }
      if (arrays_.uvs.size() > 0)
        arrays_.uvs[2 * i] = narrow(value(uv[0])), arrays_.uvs[2 * i + 1] = narrow(1 - value(uv[1]));
    });
    if (arrays_.colors.size() > 0) arrays_.decode_colors(element.properties[color[0]].type.kind != Type::real);
  }

  void read_faces(const Element& element) {
    const int indices = find(element, {"vertex_indices", "vertex_index"}), uvs = find(element, {"texcoord"});
    if (indices < 0 && element.count > 0) loader_.fail("its faces have no vertex_indices");
    if (find(element, {"red"}) >= 0) loader_.warn("the colours of faces are not read, only those of vertices");
    const auto vertices = std::ranges::find(header_.elements, "vertex", &Element::name);
    const double vertex_count = vertices == header_.elements.end() ? 0 : static_cast<double>(vertices->count);

    // The count is untrusted, so the memory that is reserved in advance is capped.
    const std::size_t expected = std::min<std::uint64_t>(element.count, 1 << 24);
    if (sizes_.empty()) {
      corners_ = reserved_vector<Corner>(3 * expected);
      sizes_ = reserved_vector<std::uint32_t>(expected);
    }
    const bool strips = element.name == "tristrips";
    for_each_row(element, [&](const Row& row, std::size_t) {
      const bool has_uvs = uvs >= 0 && row[uvs].size() == 2 * row[indices].size();
      const std::size_t start = corners_.size();
      for (std::size_t k = 0; const double index : row[indices]) {
        const bool restarts = index == -1 && strips;
        require(restarts || (index >= 0 && index < vertex_count && index < 0x1p31), "there is no vertex ", index,
                " among ", vertex_count);
        corners_.push_back({static_cast<int>(index), has_uvs ? static_cast<int>(face_uvs_.size() / 2) : Corner::absent,
                            Corner::absent});
        if (has_uvs) face_uvs_.insert(face_uvs_.end(), {narrow(row[uvs][2 * k]), narrow(1 - row[uvs][2 * k + 1])});
        ++k;
      }
      strips ? triangulate_strips(start) : sizes_.push_back(corners_.size() - start);
    });
  }

  // Replaces the triangle strips from `start` onwards with a triangle list.
  void triangulate_strips(std::size_t start) {
    const std::vector<Corner> strips(corners_.begin() + static_cast<std::ptrdiff_t>(start), corners_.end());
    corners_.resize(start);
    for (std::size_t i = 0, length = 0; i < strips.size(); ++i) {
      length = strips[i].position < 0 ? 0 : length + 1;
      if (length < 3) continue;
      corners_.insert(corners_.end(), {strips[i - 1 - length % 2], strips[i - 2 + length % 2], strips[i]});
      sizes_.push_back(3);
    }
  }

  // The faces are passed by value, so that they are freed before the mesh is built.
  [[nodiscard]] std::vector<Corner> triangles_of(std::vector<Corner> corners, std::vector<std::uint32_t> sizes) const {
    if (all_triangles(sizes)) return corners;
    auto triangles = reserved_vector<Corner>(corners.size());
    triangulate(corners, sizes, arrays_, triangles);
    return triangles;
  }

  void add_mesh() {
    const bool vertex_uvs = face_uvs_.empty() && arrays_.uvs.size() > 0;
    if (!face_uvs_.empty()) std::ranges::copy(face_uvs_, (arrays_.uvs = Buffer<float>(face_uvs_.size())).data());
    for (Corner& corner : corners_) {
      if (vertex_uvs) corner.uv = corner.position;
      if (arrays_.normals.size() > 0) corner.normal = corner.position;
    }
    const std::vector<Corner> triangles = triangles_of(std::move(corners_), std::move(sizes_));
    if (arrays_.positions.size() == 0) return;
    loader_.count_against(&LoadLimits::triangles,
                          (triangles.empty() ? arrays_.positions.size() : triangles.size()) / 3);
    arrays_.choose_origin();
    loader_.add(Instance{loader_.add(triangles.empty() ? build_point_cloud(arrays_)
                                                       : build_mesh(triangles, arrays_, Topology::triangles)),
                         add_material(), Transform(Eigen::Translation3d(arrays_.origin))});
  }

  MaterialId add_material() {
    if (header_.textures.size() > 1) loader_.warn("it names several textures, and only the first is used");
    const auto image = header_.textures.empty() || arrays_.uvs.size() == 0
                           ? nullptr
                           : loader_.external_image({header_.textures.data(), 1}, {}, "the texture");
    Material material = fallback_material(image || arrays_.colors.size() > 0);
    if (image) material.base_color_map = {loader_.add(TextureData{image, {}})};
    return loader_.scene.add(material);
  }

  Header header_;
  ValueReader values_;
  Loader& loader_;
  VertexArrays arrays_;
  std::vector<Corner> corners_;
  std::vector<std::uint32_t> sizes_;  // the number of corners of each face
  std::vector<float> face_uvs_;
};

}  // namespace
}  // namespace ply

void read_ply(const Source& source, Loader& loader) {
  const std::vector<std::uint8_t> bytes = source.bytes();
  ply::Reader(without_bom(as_text(bytes)), loader).read();
}

}  // namespace tessera
