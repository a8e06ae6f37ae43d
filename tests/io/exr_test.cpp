#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfMultiPartOutputFile.h>
#include <ImfOutputPart.h>
#include <ImfPartType.h>
#include <ImfRgbaFile.h>
#include <ImfStandardAttributes.h>
#include <ImfTiledRgbaFile.h>

#include <map>

#include "io/codecs.h"
#include "support/files.h"
#include "support/scenes.h"

namespace tessera::test {
namespace {

struct ExrFile {
  // A part whose channels are each constant.
  struct Part {
    std::map<std::string, float> channels;
    std::string name = "only";
    Imf::Header header{8, 4};
  };

  void write(std::vector<Part> parts) const {
    std::vector<Imf::Header> headers;
    for (Part& part : parts) {
      for (const auto& channel : part.channels) part.header.channels().insert(channel.first, Imf::Channel(Imf::FLOAT));
      part.header.setName(part.name);
      part.header.setType(Imf::SCANLINEIMAGE);
      headers.push_back(part.header);
    }
    Imf::MultiPartOutputFile file(path.c_str(), headers.data(), static_cast<int>(headers.size()));
    for (int i = 0; i < std::ssize(parts); ++i) {
      Imf::FrameBuffer slices;
      std::vector<std::vector<float>> rows;
      for (const auto& [name, value] : parts[i].channels) {
        constexpr int reach = 16;  // No data window extends this far from column 0.
        float* column_zero = &rows.emplace_back(2 * reach, value)[reach];
        slices.insert(name, Imf::Slice(Imf::FLOAT, reinterpret_cast<char*>(column_zero), sizeof(float), 0));
      }
      Imf::OutputPart part(file, i);
      part.setFrameBuffer(slices);
      part.writePixels(headers[i].dataWindow().size().y + 1);
    }
  }

  HdrImage read() {
    warnings.clear();
    return decode_exr(as_bytes(folder.read("a.exr")),
                      {[](double, double, int) {}, [&](const std::string& text) { warnings.push_back(text); }});
  }

  static Vec3 color_at(HdrImage& image, int x, int y) { return Eigen::Vector3f(image.row(y)[x].data()).cast<double>(); }

  Vec3 color_of(std::vector<Part> parts) {
    write(std::move(parts));
    HdrImage image = read();
    return color_at(image, 1, 1);
  }

  Folder folder;
  std::string path = folder / "a.exr";
  std::vector<std::string> warnings;
};

TEST_CASE_FIXTURE(ExrFile, "other chromaticities are converted to Rec. 709") {
  const auto convert = [&](const Imf::Chromaticities& space, float r, float g, float b) {
    Part part{{{"R", r}, {"G", g}, {"B", b}}};
    Imf::addChromaticities(part.header, space);
    return color_of({part});
  };
  // The expected values are columns of the published matrices: ACES 2065-1 with Bradford's adaptation, BT.2087, and
  // sRGB.
  const Imf::Chromaticities aces({0.7347f, 0.2653f}, {0, 1}, {0.0001f, -0.077f}, {0.32168f, 0.33767f});
  CHECK(convert(aces, 1, 0, 0).isApprox(Vec3(2.5217, -0.2765, -0.0154), 1e-3));
  CHECK(convert(aces, 2, 2, 2).isApprox(Vec3::Constant(2), 1e-5));
  CHECK(convert({{0.708f, 0.292f}, {0.17f, 0.797f}, {0.131f, 0.046f}}, 0, 1, 0)
            .isApprox(Vec3(-0.5876, 1.1329, -0.1006), 1e-3));
  CHECK(convert({{1, 0}, {0, 1}, {0, 0}, {1 / 3.0f, 1 / 3.0f}}, 1, 0, 0).isApprox(Vec3(3.2406, -0.9689, 0.0557), 1e-3));
  CHECK(convert({}, 1, 2, 3) == Vec3(1, 2, 3));
  CHECK(warnings.empty());
  CHECK(convert({{0, 0}, {0, 0}, {0, 0}, {0, 0}}, 1, 2, 3) == Vec3(1, 2, 3));
  CHECK(warnings.size() == 1);
}

TEST_CASE_FIXTURE(ExrFile, "the picture is found among the layers and parts of an OpenEXR file") {
  const auto layer = [](const std::string& prefix, float value, std::map<std::string, float> others = {}) {
    others.insert({{prefix + "R", value}, {prefix + "G", 2 * value}, {prefix + "B", 3 * value}});
    return others;
  };
  for (const std::vector<Part>& parts : std::vector<std::vector<Part>>{
           {{layer("", 1, layer("Combined.", 5))}},
           {{layer("ViewLayer.Combined.", 1, layer("ViewLayer.AO.", 5, {{"ViewLayer.Depth.Z", 9}}))}},
           {{layer("sky.", 1, {{"N.X", 7}, {"N.Y", 7}, {"N.Z", 7}})}},
           {{{{"sky.red", 1}, {"sky.green", 2}, {"sky.blue", 3}}}},
           {{{{"Z", 9}}, "depth"}, {layer("", 5), "diffuse"}, {layer("", 1), "rgba"}}}) {
    CHECK(color_of(parts) == Vec3(1, 2, 3));
    CHECK(warnings.empty());
  }
  CHECK(color_of({{{{"Y", 4}, {"A", 1}}}}) == Vec3::Constant(4));
  CHECK(color_of({{layer("a.", 1, layer("b.", 5))}}) == Vec3(1, 2, 3));
  CHECK(warnings.size() == 1);
  CHECK(contains(message_of([&] { color_of({{{{"Z", 1}}}}); }), "no flat layer"));
}

TEST_CASE_FIXTURE(ExrFile, "luminance-chroma and tiled files are read, in either order of rows") {
  constexpr int width = 40, height = 36;
  const auto expected = [](int x, int y) { return Vec3(Vec3(4, 2, 1) * (1 + 0.01 * x + 0.02 * y)); };
  const Imath::Box2i window({-6, 10}, {-6 + width - 1, 10 + height - 1});
  std::vector<Imf::Rgba> pixels(width * (window.max.y + 1));
  for (int i = 0; i < width * height; ++i) {
    const Eigen::Vector3f color = expected(i % width, i / width).cast<float>();
    pixels[width * window.min.y + i] = {color[0], color[1], color[2]};
  }
  const auto check = [&] {
    HdrImage image = read();
    REQUIRE(image.size == Size{width, height});
    CHECK(count_pixels(image.size,
                       [&](int x, int y) { return !color_at(image, x, y).isApprox(expected(x, y), 0.03); }) == 0);
  };
  for (const Imf::LineOrder order : {Imf::INCREASING_Y, Imf::DECREASING_Y}) {
    Imf::Header header(window, window);
    header.lineOrder() = order;
    {
      Imf::RgbaOutputFile file(path.c_str(), header, Imf::WRITE_YC);
      file.setFrameBuffer(&pixels[-window.min.x], 1, width);
      file.writePixels(height);
    }
    check();
    {
      Imf::TiledRgbaOutputFile file(path.c_str(), header, Imf::WRITE_RGB, 16, 8, Imf::ONE_LEVEL);
      file.setFrameBuffer(&pixels[-window.min.x], 1, width);
      file.writeTiles(0, file.numXTiles() - 1, 0, file.numYTiles() - 1);
    }
    check();
  }
}

TEST_CASE_FIXTURE(ExrFile, "a cropped file is black outside its data window, and overscan is cut off") {
  Part part{{{"Y", 1}}};
  for (const Imath::Box2i& data : {Imath::Box2i({2, 1}, {5, 2}), Imath::Box2i({-3, -2}, {9, 9})}) {
    part.header.dataWindow() = data;
    write({part});
    HdrImage image = read();
    REQUIRE(image.size == Size{8, 4});
    CHECK(count_pixels(image.size, [&](int x, int y) {
            return image.row(y)[x][1] != (data.intersects({x, y}) ? 1 : 0);
          }) == 0);
  }
  Imf::addEnvmap(part.header, Imf::ENVMAP_LATLONG);
  write({part});
  CHECK(read().size == Size{13, 12});
}

TEST_CASE_FIXTURE(ExrFile, "a cube map is refused, and so is a file that asks for more than its pixels") {
  const auto message = [&](const LoadOptions& options) {
    return message_of<FileError>([&] { return load_environment(path, options); });
  };
  Part cube{{{"Y", 1}}, "only", {4, 24}};
  Imf::addEnvmap(cube.header, Imf::ENVMAP_CUBE);
  write({cube});
  CHECK(contains(message({}), "cube map"));

  Part layers{{{"Y", 1}}};
  for (int i = 0; i < 39; ++i) layers.channels["pass" + std::to_string(i)] = 0;
  write({layers});
  CHECK(message({.limits = {.texels = 320}}).empty());
  CHECK(contains(message({.limits = {.texels = 319}}), "limit"));

  folder.write("a.exr", folder.read("a.exr").insert(8, std::string("a\0string\0\xff\xff\xff\x7f", 13)));
  CHECK(contains(message({}), "cut short"));
}

}  // namespace
}  // namespace tessera::test
