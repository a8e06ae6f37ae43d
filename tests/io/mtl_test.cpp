#include "core/check.h"
#include "support/files.h"
#include "support/inline_models.h"

namespace tessera::test {
namespace {

const std::string mtl_user =
    "mtllib a.mtl\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl m\nf 1/1 2/2 3/3 "
    "4/4\n";

// An uncompressed TGA file of `four_colors`, with an alpha channel.
std::string tga_with_alpha(const std::array<std::uint8_t, 4>& alpha) {
  std::vector<std::uint8_t> bytes{0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 0, 2, 0, 32, 0x28};
  const Image<Rgba8> colors = four_colors();
  for (int i = 0; const Rgba8 texel : colors.pixels())
    bytes.insert(bytes.end(), {texel.b, texel.g, texel.r, alpha[i++]});
  return Model::bytes_of(bytes);
}

TEST_CASE("a map_d that is the colour map's own image gives only its alpha, however the path is spelled") {
  const Folder folder;
  const std::filesystem::path model = folder.write("a.obj", mtl_user);
  for (const std::string path : {"t.tga", "./t.tga", "T.TGA", "C:\\maps\\t.tga", "-clamp on x/../t.tga"}) {
    CAPTURE(path);
    folder.write("a.mtl", "newmtl m\nmap_Kd t.tga\nmap_d " + path);
    for (const std::string& opaque :
         {png_of(four_colors()), tga_with_alpha({255, 255, 255, 255}), tga_with_alpha({})}) {
      folder.write("t.tga", opaque);
      const Scene scene = load(model);
      CHECK(scene.get(scene.materials()[0]).alpha_mode == AlphaMode::opaque);
      CHECK(from_above(scene) == four_colors());
    }
    folder.write("t.tga", tga_with_alpha({255, 0, 255, 255}));
    const Image<Rgba8> cut_out = from_above(load(model));
    CHECK((cut_out(0, 0) == four_colors()(0, 0) && cut_out(1, 0).a == 0));
  }
}

TEST_CASE("an MTL file from Blender is read by the conventions of its version") {
  const auto material = [](const std::string& obj_header, const std::string& mtl_header,
                           const std::string& statements) {
    const Scene scene = load_text("a.obj", obj_header + mtl_user, {{"a.mtl", mtl_header + "newmtl m\n" + statements}});
    return scene.get(scene.materials()[0]);
  };
  const std::string python = "# Blender MTL File: 'None'\n# Material Count: 1\n\n",
                    native = "\xef\xbb\xbf# Blender 4.2.0 LTS MTL File: 'a.blend'\r\n";
  const auto roughness = [&](const std::string& version, const std::string& header, double exponent) {
    return doctest::Approx(
        material("# Blender " + version + " OBJ File: ''\n", header, text("Ns ", exponent)).roughness);
  };
  CHECK(roughness("4.2.0", native, 360) == 0.4);
  CHECK(roughness("v3.1.2", python, 360) == 0.4);
  CHECK(roughness("v2.93.1", python, 324) == 0.4);
  CHECK(roughness("v2.80 (sub 75)", python, 1000) == 0);
  CHECK(roughness("v2.79 (sub 0)", python, 30) == 0.5);  // Blinn-Phong
  CHECK(roughness("4.2.0", "", 30) == 0.5);
  CHECK(material("", python, "Ns 250").roughness == 0.5f);

  CHECK(material("", native, "Ka 0.75 0.75 0.75\nillum 3").metallic == 0.75f);
  CHECK(material("", python, "Ka 1 1 1\nillum 6").metallic == 1);
  CHECK(material("", native, "Ka 1 1 1\nillum 2").metallic == 0);
  CHECK(material("", native, "Ka 1 1 1\nillum 9").metallic == 0);
  CHECK(material("", native, "Ka 1 1 1\nillum 3\nPm 0.5").metallic == 0.5f);
  CHECK(material("", "", "Ka 1 1 1\nillum 3\nmap_Ns gone.png\nrefl gone.png").metallic == 0);
}

TEST_CASE("Blender's map_Ns and map_refl are maps of roughness and metal") {
  const auto picture = [](const std::string& statements) {
    Image<Rgba8> rough({1, 1}), metal({1, 1});
    rough(0, 0) = {80, 80, 80, 255}, metal(0, 0) = {200, 200, 200, 255};
    Scene scene = load_text("a.obj", mtl_user,
                            {{"a.mtl", "# Blender 3.6.0 MTL File: ''\nnewmtl m\n" + statements},
                             {"r.png", png_of(rough)},
                             {"m.png", png_of(metal)}});
    scene.add(Light{.direction = {0.2, 0, -1}});
    return renderers()[0]
        .render(scene, Camera::orthographic(moved({0, 0, 5}), 1), plain_settings({1, 1}))
        .linear(0, 0)
        .r;
  };
  const float expected = picture(text("Pr ", 80 / 255.0, "\nPm ", 200 / 255.0));
  CHECK(picture("map_Ns r.png\nmap_refl m.png") == doctest::Approx(expected).epsilon(0.01));
  CHECK(picture("Ns 900\nmap_Ns r.png\nrefl m.png") == doctest::Approx(expected).epsilon(0.01));
}

TEST_CASE("MTL materials that use the same images share their textures") {
  std::string obj = mtl_user, mtl = "newmtl m\n";
  for (int i = 0; i < 50; ++i) {
    obj += text("usemtl ", i, "\nf 1/1 2/2 3/3\n");
    mtl += text("newmtl ", i, "\nmap_Kd a.png\nmap_d b.png\nbump ", i, "/../a.png\nmap_Pr b.png\n");
  }
  const std::string png = png_of(four_colors());
  const Scene scene = load_text("a.obj", obj, {{"a.mtl", mtl}, {"a.png", png}, {"b.png", png}});
  const Material first = scene.get(scene.materials()[1]), last = scene.get(scene.materials()[50]);
  for (const auto map : {&Material::base_color_map, &Material::normal_map, &Material::metallic_roughness_map})
    CHECK(((first.*map).texture && (first.*map).texture == (last.*map).texture));
}

}  // namespace
}  // namespace tessera::test
