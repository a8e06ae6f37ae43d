// Reads ASCII and binary STL files. Facet normals are ignored: they are often zero or wrong, and the vertices define
// them.
#include <array>
#include <cstring>
#include <optional>

#include "core/interruptible.h"
#include "io/polygons.h"
#include "io/readers.h"
#include "io/stl_colors.h"
#include "io/text_encoding.h"
#include "io/tokenizer.h"
#include "io/weld.h"

namespace tessera {
namespace {

constexpr std::size_t stl_label = 80, stl_header = 84, stl_record = 50;

std::uint64_t stated_count(Bytes head) {
  std::uint32_t count = 0;
  std::memcpy(&count, &head[stl_label], sizeof(count));
  return count;
}

// Adds one solid to the scene. Its vertices are welded, which makes the mesh smaller and faster to render.
void add_solid(std::span<const float> corners, const Vec3& origin, MaterialId material, std::string_view name,
               Loader& loader) {
  if (corners.empty()) return;
  const auto [positions, indices] = weld(corners);
  loader.count_against(&LoadLimits::vertices, positions.size() / 3);
  loader.add(Instance{.mesh = loader.scene.add(Mesh{.positions = positions, .indices = indices}),
                      .material = material,
                      .transform = Transform(Eigen::Translation3d(origin)),
                      .name = as_utf8(name)});
}

// Adds a solid whose facets differ in colour. They share a vertex only if they have the same colour.
void add_colored_solid(std::span<const float> corners, StlColors colors, Loader& loader) {
  const Welded welded = weld(corners);
  loader.count_against(&LoadLimits::vertices, welded.positions.size() / 3);
  VertexArrays arrays;
  arrays.colors = std::move(colors.palette);
  arrays.positions = Buffer<double>(welded.positions.size());
  std::ranges::copy(welded.positions, arrays.positions.data());
  Buffer<Corner> triangles(welded.indices.size());
  interruptible_for(triangles.size(), [&](std::size_t i) {
    triangles[i] = {static_cast<int>(welded.indices[i]), Corner::absent, Corner::absent};
  });
  loader.add(Instance{
      loader.add(build_mesh({triangles.data(), triangles.size()}, arrays, Topology::triangles, colors.indices)),
      loader.scene.add(fallback_material(true))});
}

struct BinaryStl {
  std::vector<float> corners;
  StlColors colors;
};

// The bytes are passed by value, so that they are freed before the vertices are welded.
BinaryStl parse_binary_stl(std::vector<std::uint8_t> bytes, Loader& loader) {
  if (bytes.size() < stl_header) loader.fail("the file is cut short, within the header of a binary STL");
  const std::uint64_t capacity = (bytes.size() - stl_header) / stl_record, stated = stated_count(bytes);
  if (stated > capacity)
    loader.fail("the file is cut short: its header counts ", stated, " triangles, but it holds ", capacity);
  const std::uint64_t count = stated == 0 ? capacity : stated;  // streaming exporters leave the count at 0
  if (count < capacity)
    loader.warn(
        text("its header counts ", count, " triangles, and the room for ", capacity - count, " more is not read"));
  loader.count_against(&LoadLimits::triangles, count);
  auto corners = large_vector<float>(9 * count);
  auto words = large_vector<std::uint16_t>(count);
  interruptible_for(count, [&](std::size_t i) {
    const std::uint8_t* record = &bytes[stl_header + stl_record * i];
    std::memcpy(&corners[9 * i], record + 3 * sizeof(float), 9 * sizeof(float));
    std::memcpy(&words[i], record + 12 * sizeof(float), sizeof(words[i]));
  });
  return {std::move(corners), read_stl_colors(as_text(bytes).substr(0, stl_label), words)};
}

void add_binary_stl(BinaryStl stl, Loader& loader) {
  const std::vector<std::uint32_t>& colors = stl.colors.indices;
  if (std::ranges::adjacent_find(colors, std::not_equal_to()) != colors.end())
    return add_colored_solid(stl.corners, std::move(stl.colors), loader);
  Material material = fallback_material(false);
  if (!colors.empty()) {
    const float* color = &stl.colors.palette[std::size_t{3} * colors[0]];
    material.base_color = {color[0], color[1], color[2]};
  }
  add_solid(stl.corners, Vec3::Zero(), loader.scene.add(material), "", loader);
}

class AsciiStlReader {
 public:
  AsciiStlReader(std::string_view all, Loader& loader)
      : all_(all), tokens_(all), material_(loader.scene.add(fallback_material(false))), loader_(loader) {}

  void read() {
    for (std::size_t i = 0; !tokens_.done(); ++i) {
      check_interrupt(i);
      Tokenizer before = tokens_;
      std::string token = lower_case(std::string(tokens_.next()));
      if (token == "end") token += lower_case(std::string(tokens_.next()));
      if (token == "vertex") {
        read_vertex();
      } else if (token == "endloop" || token == "endfacet") {
        end_facet();
      } else if (token.starts_with("solid") || token == "endsolid") {
        end_facet();
        solids_.push_back({points_.size(), Tokenizer(tokens_.line()).rest()});
      } else if (token == "facet" || token == "color") {
        while (lower_case(std::string(tokens_.peek())) == "normal" ? !tokens_.next().empty()
                                                                   : tokens_.number().has_value()) {
          check_interrupt(++i);
        }
      } else if (token != "outer" && token != "loop") {
        const char* word = before.position();
        if (before.skip_comments().position() == word) fail(in_quotes(token), " is not a word of STL");
        tokens_ = before;
      }
    }
    if (facet_start_ != points_.size()) fail("the file is cut short, within a facet");
    if (solids_.empty() || solids_.back().start != points_.size())
      loader_.warn("there is no endsolid, so the file may be cut short");
    add_solids();
  }

 private:
  struct Solid {
    std::size_t start;
    std::string_view name;
  };

  template <class... Parts>
  [[noreturn]] void fail(const Parts&... cause) const {
    loader_.fail("line ", line_number_at(all_, tokens_.position()), ": ", cause...);
  }

  void read_vertex() {
    for (int axis = 0; axis < 3; ++axis) {
      const std::optional<double> value = tokens_.number();
      if (!value)
        tokens_.done() ? fail("the file is cut short, within a vertex")
                       : fail(in_quotes(tokens_.peek()), " is not a number");
      points_.push_back(value.value_or(0));
    }
  }

  void end_facet() {
    const std::size_t count = (points_.size() - facet_start_) / 3;
    if (count != 0 && count != 3) fail("a facet needs 3 vertices, but has ", count);
    loader_.count_against(&LoadLimits::triangles, count / 3);
    facet_start_ = points_.size();
  }

  void add_solids() {
    VertexArrays arrays;
    arrays.positions = Buffer<double>(points_.size());
    std::ranges::copy(points_, arrays.positions.data());
    arrays.choose_origin();
    auto corners = large_vector<float>(points_.size());
    interruptible_for(corners.size(),
                      [&](std::size_t i) { corners[i] = narrow(points_[i] - arrays.origin[static_cast<int>(i % 3)]); });
    solids_.push_back({points_.size(), {}});
    for (Solid last{}; const Solid& next : solids_) {
      check_interrupt();
      add_solid(std::span(corners).subspan(last.start, next.start - last.start), arrays.origin, material_, last.name,
                loader_);
      last = next;
    }
  }

  std::string_view all_;
  Tokenizer tokens_;
  MaterialId material_;
  Loader& loader_;
  std::vector<double> points_;
  std::size_t facet_start_ = 0;
  std::vector<Solid> solids_;
};

}  // namespace

bool is_binary_stl(Bytes head, std::uint64_t size) {
  return head.size() >= stl_header && size > stl_header && size == stl_header + stl_record * stated_count(head);
}

// A binary file may start with "solid" too, but has zero bytes in its triangle count or its first triangles.
void read_stl(const Source& source, Loader& loader) {
  loader.scene.set_up_axis(Vec3::UnitZ());
  std::vector<std::uint8_t> bytes = source.bytes();
  const std::string_view all = without_bom(as_text(bytes)),
                         start = Tokenizer(all).skip_comments().rest().substr(0, 512);
  const bool says_solid = lower_case(std::string(start.substr(0, 5))) == "solid";
  if (!is_binary_stl(bytes, bytes.size()) && says_solid && start.find('\0') == std::string_view::npos)
    return AsciiStlReader(all, loader).read();
  BinaryStl stl = parse_binary_stl(std::move(bytes), loader);
  add_binary_stl(std::move(stl), loader);
}

}  // namespace tessera
