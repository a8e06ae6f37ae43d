// The signatures and extensions of the formats that Tessera does not read.
#include "io/other_formats.h"

#include <algorithm>
#include <array>

#include "io/file.h"
#include "io/text_encoding.h"
#include "io/tokenizer.h"

namespace tessera {
namespace {

using namespace std::string_view_literals;

struct OtherFormat {
  enum Sign {
    magic,     // The file starts with these bytes.
    wrapper,   // The same, but other formats are stored in this one, so their extensions come first.
    prefix,    // The text starts with these characters.
    keyword,   // This is the text's first word after any comments.
    xml_root,  // This is the name of the root element, in lower case.
    none
  };

  std::string_view name, advice;
  std::string_view extensions;  // separated by spaces
  Sign sign = none;
  std::string_view signature{};
};

constexpr std::string_view export_advice = "export it as glTF", unpack_advice = "unpack it first",
                           robot_advice = "load the meshes that it refers to", cad_advice = "export it as STL or glTF",
                           points_advice = "convert it to PLY";

// A format has one row for each of its signatures.
constexpr auto other_formats = std::to_array<OtherFormat>({
    {"a URDF robot description", robot_advice, ".urdf .xacro", OtherFormat::xml_root, "robot"},
    {"an MJCF (MuJoCo) model", robot_advice, ".mjcf .mjb", OtherFormat::xml_root, "mujoco"},
    {"an MJCF (MuJoCo) model", robot_advice, "", OtherFormat::xml_root, "mujocoinclude"},
    {"an SDF (Gazebo) description", robot_advice, ".sdf .world", OtherFormat::xml_root, "sdf"},

    {"a STEP file", cad_advice, ".step .stp .stpz .p21 .ifc", OtherFormat::prefix, "ISO-10303-21"},
    {"an IGES file", cad_advice, ".iges .igs"},
    {"an Open CASCADE BREP file", cad_advice, ".brep", OtherFormat::prefix, "DBRep_DrawableShape"},
    {"a Rhino 3DM file", cad_advice, ".3dm", OtherFormat::magic, "3D Geometry File Format"},
    {"an AutoCAD DWG file", cad_advice, ".dwg"},
    {"an AutoCAD DXF file", cad_advice, ".dxf", OtherFormat::magic, "AutoCAD Binary DXF"},
    {"a SolidWorks file", cad_advice, ".sldprt .sldasm"},
    {"a FreeCAD file", cad_advice, ".fcstd"},
    {"an OpenSCAD program", cad_advice, ".scad"},
    {"a 3MF file", cad_advice, ".3mf"},
    {"an AMF file", cad_advice, ".amf", OtherFormat::xml_root, "amf"},

    {"a COLLADA file", export_advice, ".dae .zae", OtherFormat::xml_root, "collada"},
    {"an FBX file", export_advice, ".fbx", OtherFormat::magic, "Kaydara FBX"},
    {"an FBX file", export_advice, "", OtherFormat::prefix, "; FBX"},
    {"a Blender file", export_advice, ".blend .blend1", OtherFormat::magic, "BLENDER-v"},
    {"a Blender file", export_advice, "", OtherFormat::prefix, "BLENDER"},
    {"a USD file", export_advice, ".usd .usda .usdc .usdz", OtherFormat::magic, "PXR-USDC"},
    {"a USD file", export_advice, "", OtherFormat::prefix, "#usda"},
    {"a VRML file", export_advice, ".wrl .wrz .vrml", OtherFormat::prefix, "#VRML"},
    {"an X3D file", export_advice, ".x3d .x3dv .x3db .x3dz", OtherFormat::xml_root, "x3d"},
    {"an X3D file", export_advice, "", OtherFormat::prefix, "#X3D"},
    {"an Open Inventor file", export_advice, ".iv", OtherFormat::prefix, "#Inventor"},
    {"an OFF file", export_advice, ".off", OtherFormat::keyword, "OFF"},
    {"an OFF file", export_advice, "", OtherFormat::keyword, "COFF"},
    {"an OFF file", export_advice, "", OtherFormat::keyword, "NOFF"},
    {"a 3DS file", export_advice, ".3ds"},
    {"a 3ds Max file", export_advice, ".max"},
    {"a Maya file", export_advice, ".ma .mb", OtherFormat::prefix, "//Maya ASCII"},
    {"a Cinema 4D file", export_advice, ".c4d"},
    {"a SketchUp file", export_advice, ".skp"},
    {"a LightWave file", export_advice, ".lwo .lws"},
    {"an Alembic file", export_advice, ".abc", OtherFormat::magic, "Ogawa\xff"},
    {"a DirectX file", export_advice, ".x", OtherFormat::prefix, "xof 03"},
    {"a MagicaVoxel file", export_advice, ".vox"},
    {"a Draco file", export_advice, ".drc", OtherFormat::magic, "DRACO\x02"},
    {"a VTK file", export_advice, ".vtk .vtp .vtu", OtherFormat::prefix, "# vtk DataFile"},
    {"a VTK file", export_advice, "", OtherFormat::xml_root, "vtkfile"},
    {"a Gmsh file", export_advice, "", OtherFormat::keyword, "$MeshFormat"},
    {"an MTL material library", "load the OBJ file that refers to it", ".mtl"},

    {"a PCD point cloud", points_advice, ".pcd", OtherFormat::prefix, "# .PCD"},
    {"a LAS or LAZ point cloud", points_advice, ".las .laz", OtherFormat::magic, "LASF"},
    {"an E57 point cloud", points_advice, ".e57", OtherFormat::magic, "ASTM-E57"},
    {"an XYZ, PTS or PTX point cloud", points_advice, ".xyz .pts .ptx"},
    {"a file of packed Gaussian splats", points_advice, ".splat .ksplat .spz"},

    {"a ZIP archive", unpack_advice, ".zip", OtherFormat::wrapper, "PK\x03\x04"},
    {"a gzip archive", unpack_advice, ".gz .tgz", OtherFormat::wrapper, "\x1f\x8b"},
    {"a Zstandard archive", unpack_advice, ".zst", OtherFormat::wrapper, "\x28\xb5\x2f\xfd"},
    {"an xz archive", unpack_advice, ".xz", OtherFormat::magic, "\xfd\x37zXZ"},
    {"a bzip2 archive", unpack_advice, ".bz2", OtherFormat::magic, "BZh91AY"},
    {"a 7-Zip archive", unpack_advice, ".7z", OtherFormat::magic, "7z\xbc\xaf"},
    {"a RAR archive", unpack_advice, ".rar", OtherFormat::magic, "Rar!\x1a"},
    {"a tar archive", unpack_advice, ".tar"},

    {"an HTML web page", "download the model itself", ".html .htm", OtherFormat::xml_root, "html"},
    {"a PDF document", "", ".pdf", OtherFormat::magic, "%PDF-"},
    {"an SVG picture", "", ".svg", OtherFormat::xml_root, "svg"},
    {"a PNG picture", "", ".png", OtherFormat::magic, "\x89PNG"},
    {"a JPEG picture", "", ".jpg .jpeg", OtherFormat::magic, "\xff\xd8\xff"},
    {"a Radiance picture", "", ".hdr", OtherFormat::prefix, "#?RADIANCE"},
    {"an OpenEXR picture", "", ".exr", OtherFormat::magic, "v/1\x01"},
});

std::optional<std::string> name_format_where(const auto& matches) {
  const auto format = std::ranges::find_if(other_formats, matches);
  if (format == other_formats.end()) return std::nullopt;
  const std::string message = "this is " + std::string(format->name) + ", not a glTF, GLB, OBJ, PLY or STL file";
  return format->advice.empty() ? message : message + ": " + std::string(format->advice);
}

std::optional<std::string> name_format_by_start(OtherFormat::Sign sign, std::string_view start) {
  return name_format_where([&](const OtherFormat& f) { return f.sign == sign && start.starts_with(f.signature); });
}

std::optional<std::string> name_format_by_word(OtherFormat::Sign sign, std::string_view word) {
  return name_format_where([&](const OtherFormat& f) { return f.sign == sign && word == f.signature; });
}

// Returns the name of the document type or of the first element, in lower case.
std::string xml_root_of(std::string_view text) {
  for (std::size_t at = text.find('<'); at != std::string_view::npos; at = text.find('<', at + 1)) {
    if (text.substr(at).starts_with("<!--")) {
      at = text.find("-->", at);
      if (at == std::string_view::npos) break;
    } else if (!text.substr(at).starts_with("<?")) {
      Tokenizer words(text.substr(at + 1, text.find_first_of("/>", at) - at - 1));
      if (words.peek().starts_with('!')) words.next();
      return lower_case(std::string(words.next()));
    }
  }
  return "";
}

// Every line of IGES ends with the letter of its section in column 73, and its number.
bool is_iges(std::string_view head) {
  const std::string_view label = head.substr(std::min<std::size_t>(head.size(), 72), 8);
  return (label == "S      1" || label == "S0000001") && head.find('\n') >= 80;
}

// The main chunk of a 3DS file starts with the version chunk, which has 10 bytes.
bool is_3ds(std::string_view head) {
  return head.starts_with("MM") && head.size() > 12 && head.substr(6, 6) == "\x02\0\x0a\0\0\0"sv;
}

}  // namespace

std::optional<std::string> name_format_by_extension(std::string_view extension) {
  return name_format_where([&](const OtherFormat& format) {
    for (Tokenizer known(format.extensions); !known.done();) {
      if (known.next() == extension) return true;
    }
    return false;
  });
}

std::optional<std::string> name_binary_format(std::string_view head, std::string_view extension) {
  if (is_3ds(head)) return name_format_by_extension(".3ds");
  const std::optional<std::string> wrapper = name_format_by_start(OtherFormat::wrapper, head);
  if (!wrapper) return name_format_by_start(OtherFormat::magic, head);
  if (head.find("3D/3dmodel.model") != std::string_view::npos) return name_format_by_extension(".3mf");
  return name_format_by_extension(extension).value_or(*wrapper);
}

std::optional<std::string> name_text_format(std::string_view head, std::string_view extension) {
  const std::string_view start = Tokenizer(without_bom(head)).rest();
  if (is_lfs_pointer(as_bytes(start))) return lfs_advice;
  if (is_iges(head)) return name_format_by_extension(".iges");
  if (start.starts_with('<')) {
    if (auto known = name_format_by_word(OtherFormat::xml_root, xml_root_of(start))) return known;
    return name_format_by_extension(extension).value_or("this is a web page or XML, not a model that can be read");
  }
  if (auto known = name_format_by_start(OtherFormat::prefix, start)) return known;
  return name_format_by_word(OtherFormat::keyword, Tokenizer(start).skip_comments().next());
}

}  // namespace tessera
