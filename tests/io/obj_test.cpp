#include <cmath>
#include <cstdlib>
#include <map>
#include <numbers>
#include <random>
#include <sstream>

#include "core/threads.h"
#include "io/obj/counts.h"
#include "io/readers.h"
#include "io/tokenizer.h"
#include "support/inline_models.h"

namespace tessera::test {
namespace {

const std::string obj_square = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\n";
const std::string obj_mapped =
    "mtllib a.mtl\nusemtl m\n" + obj_square + "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n";

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

std::string as_utf16(const std::string& text, bool big_endian) {
  std::string wide;
  for (const char c : text) wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return wide;
}

Scene with_material(const std::string& statements, const Files& images = {{"t.png", png_of(four_colors())}}) {
  Files files = images;
  files["a.mtl"] = "newmtl m\n" + statements;
  return load_text("a.obj", obj_mapped, files);
}

TEST_CASE("decimals of any length parse to exactly the same double as strtod gives") {
  std::mt19937 engine(1);
  for (int i = 0; i < 20'000; ++i) {
    std::string word = engine() % 2 == 0 ? "-" : "";
    const std::size_t digits = 1 + engine() % 22, point = engine() % (digits + 2);
    for (std::size_t at = 0; at <= digits; ++at) {
      if (at == point) word += '.';
      if (at < digits) word += static_cast<char>('0' + engine() % 10);
    }
    if (i % 7 == 0) word += "e-3";
    CAPTURE(word);
    const double value = Tokenizer(word).number().value(), expected = std::strtod(word.c_str(), nullptr);
    REQUIRE((value == expected && std::signbit(value) == std::signbit(expected)));
    const std::string text = word + std::string(text_padding, '\n');
    REQUIRE(Tokenizer(text).number() == expected);
    const char* at = text.data();
    double plain = 0;
    if (parse_plain_decimal(at, PaddedEnd{}, plain)) REQUIRE((plain == expected && at == &text[word.size()]));
  }
  for (const char* word : {"", "-", ".", "1.2.3", "1-", "12x"}) CHECK_FALSE(Tokenizer(word).number());
}

TEST_CASE("integers parse to the same value for any predicted number of digits") {
  std::mt19937_64 engine(2);
  for (int i = 0; i < 5000; ++i) {
    const std::uint64_t number = engine() % powers_of_ten[1 + engine() % 12];
    const std::string word = std::to_string(number), text = word + "/12" + std::string(text_padding, '\n');
    CAPTURE(word);
    std::size_t guess = 1 + engine() % 7;
    std::uint64_t value = 0;
    const char* at = text.data();
    REQUIRE(parse_digits(at, PaddedEnd{}, value, guess) == std::ssize(word));
    REQUIRE((value == number && *at == '/'));
    REQUIRE(parse_digits(at, PaddedEnd{}, value, guess) == 0);
    REQUIRE((word.size() < 8 ? guess == word.size() : guess >= 1 && guess <= 7));
  }
}

TEST_CASE("the fast count of OBJ vertex statements equals a count of each line's first word") {
  constexpr std::array plain{"v 1", "vt\t1", "vn 1", "f 1 2 3", "v", "f", "vp 1", "vtx", "fo", "# v 1", "o v f"};
  const std::array<std::string, 5> odd{"", " ", " v 1", "\t\tvn 1", std::string(600, ' ') + "vt 1"};
  std::mt19937 engine(2);
  for (int round = 0; round < 200; ++round) {
    std::string text;
    std::map<std::string, std::size_t> expected;
    for (unsigned i = engine() % 900; i > 0; --i) {
      const std::string line = round % 10 == 0     ? "v"
                               : engine() % 99 > 0 ? plain[engine() % plain.size()]
                                                   : odd[engine() % odd.size()];
      std::string keyword;
      std::istringstream(line) >> keyword;
      ++expected[keyword];
      text += line + (i > 1 || round % 2 == 0 ? "\n" : "");
    }
    const obj::Counts got = obj::count_statements(text);
    REQUIRE(std::array{got.positions, got.uvs, got.normals} ==
            std::array{expected["v"], expected["vt"], expected["vn"]});
  }
}

TEST_CASE("an OBJ file gives the same image with any encoding, line ending and number format") {
  const std::string mtl = "newmtl m\nmap_Kd t.png\n";
  for (const std::string& obj : {obj_mapped, replaced(obj_mapped, "\n", "\r\n"), replaced(obj_mapped, "\n", "\r"),
                                 replaced(obj_mapped, " ", " \t "), "\xef\xbb\xbf" + obj_mapped + '\x1a',
                                 "\xff\xfe" + as_utf16(obj_mapped, false), as_utf16(obj_mapped, true),
                                 replaced(obj_mapped, " 0\n", " +0,0D+00 # x\n"),
                                 replaced(obj_mapped, "-1 ",
                                          "\xe2\x88\x92"
                                          "1.E0 "),
                                 replaced(obj_mapped, "2/2 ", "2/2\\\r\n"), "# C:\\a\\\n" + obj_mapped,
                                 replaced(obj_mapped, "3/3 4/4\n", "-2/-2/0 +4/4/"),
                                 "vn 1.#IND nan -inf\n" + replaced(obj_mapped, "4/4", "4/4/1")}) {
    CAPTURE(obj);
    CHECK(from_above(load_text("A.OBJ", obj,
                               {{"a.mtl", "\xff\xfe" + as_utf16(mtl, false)}, {"t.png", png_of(four_colors())}})) ==
          four_colors());
  }
}

TEST_CASE("every chunk size gives the same OBJ model, and reports an error at the same line") {
  Random random(1);
  std::string obj = "mtllib a.mtl\r\n";
  const auto number = [&] { return std::to_string(random.between(-1, 1)) + (random.below(9) == 0 ? " \\\r\n" : " "); };
  for (int i = 0; i < 60; ++i) {
    for (int k = 0; k < 4; ++k) obj += "v " + number() + number() + number() + (i == 33 ? "1 0 1 #\n" : "#\n");
    obj += std::array{"usemtl a\n", "usemtl b\r", "g x\n", "s 1\r\n", "s off\n", "\n\n# \\\n"}[random.below(6)];
    obj += "f -4 -3 \\\n -2 " + std::to_string(1 + random.below(240)) + "\n";
  }
  const auto in_chunks = [](const std::string& text, std::size_t size) {
    const std::string mtl = "newmtl a\nKd 1 0 0\nnewmtl b\nKd 0 1 0\n";
    const FileSource files = [&](const std::string&) { return std::vector<std::uint8_t>(mtl.begin(), mtl.end()); };
    const LoadOptions options;
    Loader loader("a.obj", &files, options);
    Arena(0).run([&] { read_obj_in_chunks(Source(as_bytes(text)), size, loader); });
    return renderers()[0].render(loader.scene, Camera::perspective(moved({0, 0, 3})), {.size = {48, 48}}).color;
  };
  const Image<Rgba8> whole = in_chunks(obj, 1 << 20);
  const std::string lines = replaced(replaced(obj, "\r\n", "\n"), "\r", "\n"),
                    error_line = "line " + std::to_string(std::ranges::count(lines, '\n') + 1) + ":";
  for (std::size_t size = 1; size < 3000; size += 1 + size / 8) {
    CAPTURE(size);
    CHECK(in_chunks(obj, size) == whole);
    CHECK(contains(message_of([&] { in_chunks(obj + "f 1 2 241\n", size); }), error_line));
  }
}

TEST_CASE("OBJ chunks that hold only faces keep their object, warnings, triangle limit and errors") {
  std::string faces;
  for (int i = 0; i < 20; ++i) faces += "f -1 1 2\nf 1 2 3 4\n";
  const std::string obj = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\no b\nf 1 2 #\no a\n" + faces +
                          "o empty\nf 1 2\nf\no b\n" + faces + "l 1 2\no a\n" + faces;
  for (std::size_t size = 1; size < 2000; size += 1 + size / 3) {
    CAPTURE(size);
    std::vector<std::string> warnings;
    LoadOptions options;
    options.on_warning = [&](const std::string& warning) { warnings.push_back(warning); };
    const auto in_chunks = [&](const std::string& text) {
      const FileSource files;
      Loader loader("a.obj", &files, options);
      Arena(0).run([&] { read_obj_in_chunks(Source(as_bytes(text)), size, loader); });
      CHECK(loader.scene.get(loader.scene.instances()[0]).name == "a");
      return loader.scene.counts();
    };
    options.limits.triangles = 181;  // a line counts too
    const Counts counts = in_chunks(obj);
    CHECK(std::array{counts.instances, counts.triangles, counts.lines} == std::array<std::size_t, 3>{3, 180, 1});
    CHECK(warnings == std::vector<std::string>{"a.obj: a face with fewer than 3 corners is left out"});
    CHECK(contains(message_of([&] { in_chunks(obj + "f 1 2 3\n"); }), "more triangles than the limit"));

    options.limits.triangles = 1000;
    for (const char* later : {"v 1\n", "o b\nf 1 2 9\n"})
      CHECK(contains(message_of([&] { in_chunks(obj + "f 1 2 7\n" + faces + later); }),
                     "line 134: a face uses vertex 7"));
  }
}

TEST_CASE("concave polygons with any number of vertices are triangulated exactly") {
  Random random(2);
  for (const int corners : {4, 5, 9, 40, 3000}) {
    std::string obj, face = "f";
    std::vector<Eigen::Vector2d> points;
    for (int i = 0; i < corners; ++i) {
      const double angle = (corners % 2 == 0 ? 2 : -2) * std::numbers::pi * (i + 0.3) / corners;
      points.emplace_back(random.between(0.1, 1) * Eigen::Vector2d(std::cos(angle), std::sin(angle)));
      obj += "v " + std::to_string(1000 * points[i].x()) + "e-3 " + std::to_string(1000 * points[i].y()) + "e-3 0\n";
      face += " " + std::to_string(i + 1);
    }
    const Scene scene = load_text("a.obj", obj + face);
    CHECK(scene.counts().triangles == corners - 2);
    const Image<Rgba8> image = from_above(scene, 40);
    const auto is_wrong = [&](int x, int y) {
      const Eigen::Vector2d p((x + 0.5) / 20 - 1, 1 - (y + 0.5) / 20);
      bool inside = false;
      for (int i = 0; i < corners; ++i) {
        const Eigen::Vector2d a = points[i] - p, b = points[(i + 1) % corners] - p;
        if (std::abs(a.x() * b.y() - a.y() * b.x()) < 3e-4 * (a - b).norm())
          return false;  // the sample is too close to an edge
        inside ^= (a.y() > 0) != (b.y() > 0) && a.x() + (b.x() - a.x()) * a.y() / (a.y() - b.y()) > 0;
      }
      return inside != (image(x, y).a == 255);
    };
    CHECK(count_pixels({40, 40}, is_wrong) == 0);
  }
}

TEST_CASE("faces are smooth within a smoothing group, and flat outside any") {
  const auto change_across_ridge = [](const std::string& left, const std::string& right) {
    Scene scene = load_text("a.obj", "v -1 -1 0\nv 0 -1 1\nv 0 1 1\nv -1 1 0\nv 1 -1 0\nv 1 1 0\ns " + left +
                                         "\nf 1 2 3 4\ns " + right + "\nf 2 5 6 3\n");
    scene.add(Light{.intensity = 3, .direction = {1, 0, -1}});
    const Frame frame =
        renderers()[0].render(scene, Camera::orthographic(moved({0, 0, 5}), 0.001), plain_settings({2, 1}));
    return frame.linear(0, 0).r - frame.linear(1, 0).r;
  };
  CHECK(std::abs(change_across_ridge("1", "1")) < 0.01);
  CHECK(change_across_ridge("1", "2") > 0.5);
  CHECK(change_across_ridge("off", "0") > 0.5);
}

TEST_CASE("a zero normal in an OBJ file gives way to the smoothing group") {
  const auto normals = [](const std::string& faces) {
    const Scene scene =
        load_text("a.obj", "v -1 -1 0\nv 0 -1 1\nv 0 1 1\nv -1 1 0\nv 1 -1 0\nv 1 1 0\nvn 0 -0 0\ns 1\n" + faces);
    Settings settings = plain_settings({8, 8});
    settings.outputs.normals = true;
    return renderers()[0].render(scene, Camera::orthographic(moved({0, 0, 5}), 2), settings).normals;
  };
  CHECK(normals("f 1//1 2//1 3//1 4//1\nf 2//1 5//1 6//1 3//1") == normals("f 1 2 3 4\nf 2 5 6 3"));
}

TEST_CASE("names that many OBJ instances copy count against the limits") {
  std::string obj = obj_square + "o " + std::string(1000, 'x') + "\n";
  for (int i = 0; i < 100; ++i) obj += text("g ", i, "\nf 1 2 3\n");
  const auto message = [&](const LoadLimits& limits) {
    return message_of<FileError>([&] { std::ignore = load(as_bytes(obj), "a.obj", {}, {.limits = limits}); });
  };
  CHECK(contains(message({.bytes = 50'000}), "more bytes than the limit"));
  CHECK(contains(message({.instances = 99}), "more instances than the limit"));
  CHECK(load(as_bytes(obj), "a.obj", {}, {.limits = {.bytes = 110'000, .instances = 100}}).counts().instances == 100);
}

TEST_CASE("the search for missing files counts against the limit of bytes") {
  std::string obj = obj_square;
  for (int i = 0; i < 1000; ++i) obj += text("mtllib ", i, "\n");
  CHECK(contains(message_of([&] { std::ignore = load(as_bytes(obj), "a.obj", {}, {.limits = {.bytes = 50'000}}); }),
                 "more bytes than the limit"));
}

TEST_CASE("OBJ objects and groups name instances, equal corners are welded, and large coordinates stay precise") {
  const Scene scene = load_text("a.obj", obj_square + "o caf\xe9\ng top\nf 1 2 3\no other\nf 1 2 3\nf 1 3 4\n");
  CHECK(scene.get(scene.instances()[0]).name == "caf\xc3\xa9/top");
  CHECK(scene.counts().vertices == 3 + 4);
  const Scene far = load_text(
      "a.obj", "v 5e7 5e7 0 188 0 255\nv 50000000.9 5e7 0 188 0 255\nv 50000000.9 50000001.9 0 188 0 255\nf 1 2 3\n");
  const Image<Rgba8> image = from_above(far, 2, {5e7, 5e7, 0});
  CHECK((image(1, 0) == Rgba8{188, 0, 255, 255} && image(0, 0).a == 0));
}

TEST_CASE("MTL statements are converted to metallic-roughness material parameters") {
  const auto material = [](const std::string& statements) {
    const Scene scene = with_material(statements);
    return scene.get(scene.materials()[0]);
  };
  CHECK(material("KD 0.5 0.25 0").base_color == Color{0.5f, 0.25f, 0});
  CHECK(material("Kd 0 0 0\nmap_Kd t.png").base_color == Color{1, 1, 1});
  CHECK(material("Kd 0.5\nmap_Kd t.png").base_color == Color{0.5f, 0.5f, 0.5f});
  CHECK(material("Tr 1").alpha == 1);
  CHECK(material("d 0.25\nTr 0").alpha == 0.25f);
  CHECK(material("Ns 30").roughness == doctest::Approx(0.5));
  CHECK(material("Ks 0 0 0").specular == 0);
  CHECK(material("Tr 0.25").alpha_mode == AlphaMode::blend);
  CHECK(material("Ns 30\nPr 0.2\nPm 1").roughness == 0.2f);
  CHECK(material("bump -bm 0.5 t.png").normal_scale == 0.5f);
  CHECK(material("bump t.png -bm 0.25").normal_scale == 0.25f);
  CHECK(material("map_Kd t.png # the colour").base_color_map.texture);
  CHECK(material("map_Ke t.png").emissive == Color{1, 1, 1});
}

TEST_CASE("a comment may follow a material name, a name may contain #, and a missing emissive map emits nothing") {
  std::vector<std::string> warnings;
  const Scene scene =
      load_text("a.obj", "mtllib b.mtl # all\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl m # red\nf 1 2 3\nusemtl m #2\nf 1 2 3",
                {{"b.mtl", "newmtl m\nKd 1 0 0\nnewmtl m #2\nKd 0 1 0\nKe 1 1 1\nmap_Ke gone.png"}}, &warnings);
  const Material first = scene.get(scene.materials()[0]), second = scene.get(scene.materials()[1]);
  CHECK((first.base_color == Color{1, 0, 0} && second.base_color == Color{0, 1, 0} && second.emissive == Color{}));
  CHECK(warnings.size() == 1);
}

TEST_CASE("MTL texture options, opacity maps and bump maps affect the image") {
  CHECK(from_above(with_material("map_Kd -blendu on -s -1 -1 -o 1 1 0 1 b.png", {{"1 b.png", png_of(four_colors())}}))(
            0, 0) == four_colors()(1, 1));
  const Image<Rgba8> masked = from_above(with_material(
      "map_Kd t.png\nmap_d mask.png", {{"t.png", png_of(four_colors())}, {"mask.png", png_of(four_colors())}}));
  CHECK((masked(0, 0).a == 0 && masked(1, 0) == four_colors()(1, 0)));

  Image<Rgba8> rising({16, 16});
  count_pixels({16, 16}, [&](int x, int y) {
    const auto level = static_cast<std::uint8_t>(8 * x + 7 * (15 - y));
    rising(x, y) = {level, level, level, 255};
    return true;
  });
  const auto brightness = [&](const Vec3& direction) {
    Scene scene = with_material("Ks 0\nmap_bump t.png", {{"t.png", png_of(rising)}});
    scene.add(Light{.direction = direction});
    return renderers()[0]
        .render(scene, Camera::orthographic(moved({0, 0, 5}), 0.01), plain_settings({1, 1}))
        .linear(0, 0)
        .r;
  };
  CHECK(brightness({1, 0, -1}) > 1.15 * brightness({-1, 0, -1}));  // a slope that rises to the right faces left
  CHECK(brightness({0, 1, -1}) > 1.15 * brightness({0, -1, -1}));
}

TEST_CASE("a malformed OBJ file is rejected with the line and the cause") {
  for (const auto& [text, words] : Files{{"f 1 2 5", "line 5: a face uses vertex 5, but there are 4"},
                                         {"f -5 1 2", "vertex -5"},
                                         {"f 0 1 2", "count from 1"},
                                         {"v 1 one 0", "'one' is not a number"},
                                         {"v 1 2", "needs 3 numbers"},
                                         {"vt 0 0\nf 1/2 2/1 3/1", "line 6: a face uses texture coordinate 2"},
                                         {"v 1 2 #3", "needs 3 numbers"},
                                         {"v 1 2\n3", "line 5: a vertex needs 3 numbers"},
                                         {"v", "needs 3 numbers"},
                                         {"vt", "needs a number"},
                                         {"f 1 2 -", "'-' is not a corner"},
                                         {"f 1 2 123456789", "vertex 123456789"},
                                         {"f 1 2 3x", "'3x'"}}) {
    const std::string obj = obj_square + text, message = message_of<FileError>([&] { load_text("a.obj", obj); });
    CAPTURE(message);
    CHECK((message.starts_with("a.obj: ") && contains(message, words)));
  }
}

}  // namespace
}  // namespace tessera::test
