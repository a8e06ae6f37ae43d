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
