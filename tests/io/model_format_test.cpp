#include "support/inline_models.h"

namespace tessera::test {
namespace {

TEST_CASE("a format that is recognised but not read is named, by its content or its extension") {
  using namespace std::string_literals;
  const std::string xml = "<?xml version=\"1.0\"?>\n<!-- <html> -->\n";
  const std::vector<std::array<std::string, 3>> cases{{"a.xml", xml + "<robot name='a'/>", "URDF"},
                                                      {"a.xml", "<mujoco>", "MJCF"},
                                                      {"a", xml + "<sdf\nversion='1.6'>", "SDF"},
                                                      {"a.obj", xml + "<COLLADA>", "COLLADA"},
                                                      {"a.dae", "<!DOCTYPE html>", "HTML"},
                                                      {"a", xml + "<!DOCTYPE X3D PUBLIC 'a'>", "X3D"},
                                                      {"a.urdf", "<other/>", "URDF"},
                                                      {"a.stl", "ISO-10303-21;\n", "STEP"},
                                                      {"a", std::string(72, ' ') + "S      1\n", "IGES"},
                                                      {"a.stl", "Kaydara FBX Binary  \0"s, "FBX"},
                                                      {"a", "; FBX 7.4.0 project file", "FBX"},
                                                      {"a.3MF", "PK\x03\x04", "3MF"},
                                                      {"a.stl", "PK\x03\x04\0 3D/3dmodel.model"s, "3MF"},
                                                      {"a.usdz", "PK\x03\x04", "USD"},
                                                      {"a.stl", "PK\x03\x04\0"s, "ZIP"},
                                                      {"a.obj.gz", "\x1f\x8b", "gzip"},
                                                      {"a.blend", "\x1f\x8b", "Blender"},
                                                      {"a", "# a cube\nOFF\n8 6 0", "OFF"},
                                                      {"a", "MM\0\1\0\0\2\0\x0a\0\0\0\3\0\0\0"s, "3DS"},
                                                      {"a", "#usda 1.0", "USD"},
                                                      {"a", "#VRML V2.0 utf8", "VRML"},
                                                      {"a.ply", "# .PCD v0.7", "PCD"},
                                                      {"a", "LASF\0\0"s, "LAS"},
                                                      {"a.stp", "version https://git-lfs.github.com/spec/v1\n", "LFS"},
                                                      {"a.sldprt", "anything", "SolidWorks"}};
  for (const auto& file : cases) {
    const std::string message = message_of<FileError>([&] { load_text(file[0], file[1]); });
    CAPTURE(message);
    CHECK(contains(message.substr(file[0].size()), file[2]));
  }
  CHECK(load_text("misnamed.step", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3").counts().triangles == 1);
}

}  // namespace
}  // namespace tessera::test
