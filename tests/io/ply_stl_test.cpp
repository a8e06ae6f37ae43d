#include <algorithm>
#include <map>
#include <random>

#include "core/check.h"
#include "io/weld.h"
#include "support/files.h"
#include "support/inline_models.h"

namespace tessera::test {
namespace {

// Writes numbers in one of PLY's formats.
struct PlyBody {
  template <class T>
  void add(T value) {
    std::string bytes = Model::bytes_of<T>({value});
    if (format == "binary_big_endian") std::ranges::reverse(bytes);
    text += format == "ascii" ? std::to_string(value) + " " : bytes;
  }

  std::string format, text{};
};

TEST_CASE("PLY reads the same as ASCII and in both byte orders, with any property types, order and unknown data") {
  for (const std::string format : {"ascii", "binary_little_endian", "binary_big_endian"}) {
    for (const std::string end : {"\n", "\r\n"}) {
      std::string header = text("ply", end, "format ", format, " 1.0", end);
      for (const char* line :
           {"element face 1", "property uchar flags", "property list ushort uint vertex_index", "element note 1",
            "property list uchar short x", "element vertex 4", "property double y", "property uint8 blue",
            "property char x", "property float z", "property uchar red", "property uchar green", "end_header"}) {
        header += line + end;
      }
      PlyBody body{format};
      body.add<std::uint8_t>('\n'), body.add<std::uint16_t>(4);
      for (const std::uint32_t index : {0, 1, 2, 3}) body.add(index);
      body.add<std::uint8_t>(1), body.add<std::int16_t>(-7);
      for (const auto& [x, y] : {std::pair{-1, 0.0}, {1, 0.0}, {1, 1.0}, {-1, 1.0}}) {
        body.add(y), body.add<std::uint8_t>(30), body.add(static_cast<std::int8_t>(x)), body.add(0.5f),
            body.add<std::uint8_t>(200), body.add<std::uint8_t>(100);
      }
      CAPTURE(format);
      const Image<Rgba8> image = from_above(load_text("a.ply", header + body.text));
      CHECK((image(0, 0) == Rgba8{200, 100, 30, 255} && image(1, 0) == image(0, 0) && image(0, 1).a == 0));
      CHECK(contains(message_of([&] { load_text("a.ply", header + body.text + "7"); }), "more than its header"));
      CHECK(from_above(load_text("a.ply", header.substr(0, header.size() - end.size()) + "\r\n" + body.text + "\n")) ==
            image);
      CHECK(contains(message_of([&] { load_text("a.ply", header + body.text.substr(0, body.text.size() - 5)); }),
                     "cut short"));
    }
  }
}

TEST_CASE("PLY texture coordinates are read from vertices or from faces, and triangle strips are read") {
  const std::string start =
      "ply\nformat ascii 1.0\ncomment TextureFile My T.png\nelement vertex 4\nproperty float x\nproperty float "
      "y\nproperty float z\n";
  const std::string on_vertices = "property float s\nproperty float t\n",
                    faces = "element face 1\nproperty list uchar int vertex_indices\n";
  const std::string mapped = "end_header\n-1 -1 0 0 0\n1 -1 0 1 0\n1 1 0 1 1\n-1 1 0 0 1\n";
  for (const std::string& rest :
       {text(on_vertices, faces, mapped, "4 0 1 2 3"),
        text(on_vertices, "element tristrips 1\nproperty list int int vertex_indices\n", mapped, "6 3 0 2 1 -1 0"),
        faces + "property list uchar float texcoord\nend_header\n-1 -1 0\n1 -1 0\n1 1 0\n-1 1 0\n4 0 1 2 3 8 0 0 1 0 1 "
                "1 0 1"}) {
    CHECK(from_above(load_text("a.ply", start + rest, {{"My T.png", png_of(four_colors())}})) == four_colors());
  }
  CHECK(contains(message_of([&] { load_text("a.ply", start + on_vertices + faces + mapped + "3 0 1 4"); }),
                 "line 17, in 'face' number 0: there is no vertex 4"));
}

// A text PLY file of two squares side by side, from -1 to 1. `vertex_end` ends the line of each vertex.
std::string two_squares_ply(const std::string& vertex_properties, const std::string& vertex_end,
                            const std::string& face_properties, const std::string& left, const std::string& right) {
  std::string ply = text(
      "ply\nformat ascii 1.0\nelement vertex 6\nproperty float x\nproperty float y\nproperty float z\n",
      vertex_properties, "element face 2\nproperty list uchar int vertex_indices\n", face_properties, "end_header\n");
  for (const char* point : {"-1 -1 0", "0 -1 0", "1 -1 0", "-1 1 0", "0 1 0", "1 1 0"})
    ply += text(point, " ", vertex_end, "\n");
  return text(ply, "4 0 1 4 3 ", left, "\n4 1 2 5 4 ", right, "\n");
}

bool has_halves(const Scene& scene, Rgba8 left, Rgba8 right) {
  const Image<Rgba8> image = from_above(scene);
  return image(0, 0) == left && image(0, 1) == left && image(1, 0) == right && image(1, 1) == right;
}

const std::string ply_rgb = "property uchar red\nproperty uchar green\nproperty uchar blue\n";
constexpr Rgba8 pure_red{255, 0, 0, 255}, pure_blue{0, 0, 255, 255}, default_grey{218, 218, 218, 255};

TEST_CASE("PLY face colours are drawn, unless the vertices have colours that mean something") {
  const auto painted = [](const std::string& properties, const std::string& values) {
    return two_squares_ply(properties, values, ply_rgb, "200 10 30", "0 0 255");
  };
  CHECK(has_halves(load_text("a.ply", painted("", "")), {200, 10, 30, 255}, pure_blue));
  CHECK(has_halves(load_text("a.ply", painted(ply_rgb, "192 192 192")), {200, 10, 30, 255}, pure_blue));
  CHECK(load_text("a.ply", painted("", "")).counts().vertices == 8);
  std::vector<std::string> warnings;
  CHECK(has_halves(load_text("a.ply", painted(ply_rgb, "255 0 0"), {}, &warnings), pure_red, pure_red));
  CHECK(warnings.size() == 1);
  const std::string floats = "property float red\nproperty float green\nproperty float blue\n";
  CHECK(has_halves(load_text("a.ply", two_squares_ply("", "", floats, "1 0 0", "0 0 1")), pure_red, pure_blue));
}

TEST_CASE("each PLY face has the texture of its texnumber, or else its own colour") {
  const auto plain_png = [](Rgba8 color) {
    Image<Rgba8> image({1, 1});
    image(0, 0) = color;
    return png_of(image);
  };
  std::vector<std::string> warnings;
  const auto numbered = [&](const std::string& left, const std::string& right) {
    const std::string ply =
        two_squares_ply("property float s\nproperty float t\ncomment TextureFile r.png\ncomment TextureFile b.png\n",
                        "0 0", "property int texnumber\n" + ply_rgb, left + " 0 90 0", right + " 0 90 0");
    return load_text("a.ply", ply, {{"r.png", plain_png(pure_red)}, {"b.png", plain_png(pure_blue)}}, &warnings);
  };
  CHECK(has_halves(numbered("1", "0"), pure_blue, pure_red));
  CHECK(has_halves(numbered("-1", "1"), {0, 90, 0, 255}, pure_blue));
  CHECK(warnings.empty());
  CHECK(has_halves(numbered("0", "2"), pure_red, {0, 90, 0, 255}));
  CHECK(warnings.size() == 1);
}

TEST_CASE("text PLY may have comments anywhere, and surplus values on its lines") {
  const std::string commented =
      two_squares_ply("#property float w\n", "# 1 2\n\ncomment 3\n// 4", ply_rgb, "255 0 0 ; 5", "0 0 255\n# end");
  CHECK(has_halves(load_text("a", "# first\n" + commented), pure_red, pure_blue));
  for (const std::string surplus : {"", "0.5 x"}) {
    std::vector<std::string> warnings;
    const std::string ply = two_squares_ply("", surplus + "\n# a", ply_rgb, "255 0 0 1 2", "0 0 255 3");
    CHECK(has_halves(load_text("a.ply", ply, {}, &warnings), pure_red, pure_blue));
    CHECK((warnings.size() == 1 && contains(warnings[0], surplus.empty() ? "line 25: " : "line 13: ")));
  }

  CHECK(
      contains(message_of([] { load_text("a.ply", two_squares_ply("property\xc2\xa0uchar red\n", "1", "", "", "")); }),
               "line 7: 'property\xc2\xa0uchar' is not a keyword"));

  // Rows that are wrapped without regard to lines have no surplus.
  std::string wrapped = two_squares_ply("", "", ply_rgb, "255 0 0", "0 0 255");
  wrapped.replace(wrapped.find("-1 -1 0 \n0"), 10, "-1\n-1\n0 0");
  CHECK(has_halves(load_text("a.ply", wrapped), pure_red, pure_blue));
}

TEST_CASE("Gaussian splats, and points whose normals are all zero, are unlit points of their own colour") {
  const auto shown = [](const Scene& scene) {
    Settings settings = plain_settings({1, 1});
    settings.tone_map = ToneMap::none;
    return renderers()[0].render(scene, Camera::orthographic(moved({0, 0, 5}), 2), settings).color(0, 0);
  };
  std::string header = "ply\nformat ascii 1.0\nelement vertex 1\n";
  for (const char* name : {"x", "y", "z", "nx", "ny", "nz"}) header += text("property float ", name, "\n");
  CHECK(shown(load_text("a.ply", header + ply_rgb + "end_header\n0 0 0 0 0 0 255 0 0")) == pure_red);
  CHECK(shown(load_text("a.ply", header + ply_rgb + "end_header\n0 0 0 0 0 1 255 0 0")) == Rgba8{0, 0, 0, 255});
  CHECK(shown(load_text("a.obj", "v 0 0 0 0 0 1\nvn 0 0 0\np 1//1")) == pure_blue);

  // 0.5 + 1.0635 / (2 sqrt(pi)) is 0.8, which is 204 of 255.
  std::vector<std::string> warnings;
  header += "property float f_dc_0\nproperty float f_dc_1\nproperty float f_dc_2\nend_header\n";
  CHECK(shown(load_text("a.ply", header + "0 0 0 0 0 1 1.0635 -9 9", {}, &warnings)) == Rgba8{204, 0, 255, 255});
  CHECK((warnings.size() == 1 && contains(warnings[0], "splats are drawn as points")));
}

TEST_CASE("binary STL has the colours of its convention, and none from padding or garbage") {
  // The first facet covers the left half of the view, and the second the right half. Any others are hidden.
  const auto stl = [](std::string header, const std::vector<std::uint16_t>& words) {
    header.resize(80, ' ');
    header += Model::bytes_of<std::uint32_t>({static_cast<std::uint32_t>(words.size())});
    for (std::size_t i = 0; i < words.size(); ++i) {
      const float tip = i == 0 ? -9 : 9, z = i < 2 ? 0 : -1;
      header +=
          Model::bytes_of<float>({0, 0, 0, 0, -9, z, 0, 9, z, tip, 0, z}) + Model::bytes_of<std::uint16_t>({words[i]});
    }
    return load_text("a.stl", header);
  };
  const std::string magics = "part COLOR=\x10\x80\x20\xff";
  const Rgba8 part{0x10, 0x80, 0x20, 255};
  CHECK(has_halves(stl(magics, {31, 31 << 10}), pure_red, pure_blue));
  CHECK(has_halves(stl(magics, {31, 0x801f}), pure_red, part));
  CHECK(has_halves(stl(magics, {31, 31}), pure_red, pure_red));
  CHECK(has_halves(stl(magics, {0, 0}), part, part));
  CHECK(has_halves(stl("", {0xfc00, 0x801f}), pure_red, pure_blue));
  CHECK(has_halves(stl("", {0xfc00, 0xfc00}), pure_red, pure_red));
  CHECK(has_halves(stl("", {31, 0x801f}), default_grey, pure_blue));
  CHECK(has_halves(stl("COLOR=\x7f\x7f\x7f MATERIAL=", {0x801f, 0xfc00}), pure_red, pure_blue));
  for (const std::vector<std::uint16_t>& words : std::vector<std::vector<std::uint16_t>>{
           {0x2020, 0x2020}, {0xffff, 0xffff}, {0xcccc, 0xcccc}, {0x8000, 0}, {1, 2}, {0x9c31, 0xe207, 0x1b44, 0x62f0}})
    CHECK(has_halves(stl("", words), default_grey, default_grey));
}

TEST_CASE("text STL may have comments anywhere") {
  const std::string stl = "# " + std::string(600, 'x') +
                          "\n; solid\nsolid a\n// vertex 1 2 3\nfacet normal 0 0 1 # up\nouter loop\n"
                          "vertex 0 0 0 #1\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid\n# end";
  CHECK(load_text("no extension", stl).counts().triangles == 1);
}

TEST_CASE("welding merges corners with equal positions, however far apart they are in the file") {
  std::mt19937 engine(5);
  for (const std::size_t count : {3, 65'536, 65'539, 150'000}) {
    std::vector<float> corners(3 * count);
    for (float& value : corners) value = static_cast<float>(engine() % 40);
    Welded expected;
    std::map<std::array<float, 3>, std::uint32_t> numbers;
    for (std::size_t at = 0; at < corners.size(); at += 3) {
      const auto [known, is_new] = numbers.try_emplace({corners[at], corners[at + 1], corners[at + 2]}, numbers.size());
      if (is_new) expected.positions.insert(expected.positions.end(), known->first.begin(), known->first.end());
      expected.indices.push_back(known->second);
    }
    const Welded welded = weld(corners);
    CHECK(welded.positions == expected.positions);
    CHECK(welded.indices == expected.indices);
  }
}

TEST_CASE("ASCII and binary STL are detected by content") {
  const std::string facet =
      "facet normal 0 0 0\n outer loop\n  vertex 0 0 0\n  vertex 2 0 0\n  vertex 0 2 0\n endloop\nendfacet\n";
  const std::string record = Model::bytes_of<float>({0, 0, 0, 0, 0, 0, 2, 0, 0, 0, 2, 0}) + "ab";
  const auto binary = [&](std::string header, std::uint32_t count) {
    header.resize(80, ' ');
    return header + Model::bytes_of<std::uint32_t>({count}) + record + record;
  };
  const std::string two_solids = "solid a b\n" + facet + "endsolid\nSOLID\r" + facet + "END SOLID x";
  for (const std::string& file : {two_solids, binary("", 2), binary("solid facet", 2), binary("<ply>", 0),
                                  binary("solid", 2) + "\r\n", binary("{", 2) + "\n"}) {
    const Scene scene = load_text("a.STL", file);
    CHECK(scene.counts().triangles == 2);
    CHECK((from_above(scene)(1, 0).a == 255 && from_above(scene)(0, 0).a == 0));
  }
  const Scene named = load_text("no extension", two_solids);
  CHECK(named.get(named.instances()[0]).name == "a b");
  CHECK(load_text("no extension", binary("", 2)).counts().vertices == 3);
  CHECK(contains(message_of([&] { load_text("a.stl", binary("solid", 4'000'000'000)); }),
                 "counts 4000000000 triangles, but it holds 2"));
  CHECK(contains(message_of([&] { load_text("a.stl", "solid\n" + facet.substr(0, 60)); }), "cut short"));
}

}  // namespace
}  // namespace tessera::test
