#include "materials.h"

#include "arrays.h"
#include "call.h"

namespace tessera::python {

TESSERA_FIELDS(Sampler, TESSERA_FIELD(wrap_u), TESSERA_FIELD(wrap_v), TESSERA_FIELD(magnify), TESSERA_FIELD(minify),
               TESSERA_FIELD(mip));

namespace {

void for_each_map(const auto& f) {
  using Struct = Material;
  TESSERA_FIELD(base_color_map), TESSERA_FIELD(metallic_roughness_map), TESSERA_FIELD(normal_map),
      TESSERA_FIELD(occlusion_map), TESSERA_FIELD(emissive_map), TESSERA_FIELD(transmission_map),
      TESSERA_FIELD(thickness_map), TESSERA_FIELD(specular_map), TESSERA_FIELD(specular_color_map),
      TESSERA_FIELD(clearcoat_map), TESSERA_FIELD(clearcoat_roughness_map), TESSERA_FIELD(clearcoat_normal_map),
      TESSERA_FIELD(sheen_color_map), TESSERA_FIELD(sheen_roughness_map), TESSERA_FIELD(anisotropy_map),
      TESSERA_FIELD(iridescence_map), TESSERA_FIELD(iridescence_thickness_map), TESSERA_FIELD(diffuse_transmission_map),
      TESSERA_FIELD(diffuse_transmission_color_map);
}

Map read_map(nb::handle value, const Name& name, const std::function<TextureId(const TextureValue&)>& id_of) {
  if (value.is_none()) return {};
  const auto texture_of = [&](nb::handle texture) {
    return id_of(unwrap<TextureValue>(texture, name, "a tessera.Texture or a tessera.Map"));
  };
  if (!is_a(value, "Map")) return {texture_of(value)};
  const int uv_set = as<int>(value.attr("uv_set"), {"uv_set", &name});
  const auto offset = as<Xy>(value.attr("offset"), {"offset", &name});
  const auto rotation = as<float>(value.attr("rotation"), {"rotation", &name});
  const auto scale = as<Xy>(value.attr("scale"), {"scale", &name});
  return {texture_of(value.attr("texture")), uv_set, {offset[0], offset[1], rotation, scale[0], scale[1]}};
}

void check_material(nb::handle value) {
  const Material material = read_material(value, [](const TextureValue&) { return TextureId(); });
  const auto check = [](const Material& candidate) { Scene().add(candidate); };
  naming_the_field(material, nb::cast<nb::dict>(value.attr("__dict__")), check, [&] { check(material); });
}

}  // namespace

Material read_material(nb::handle value, const std::function<TextureId(const TextureValue&)>& id_of) {
  if (!is_a(value, "Material")) refuse_type("material", "a tessera.Material", value);
  Material material;
  read_fields(material, nb::cast<nb::dict>(value.attr("__dict__")));
  for_each_map([&](const char* name, auto map) { material.*map = read_map(value.attr(name), name, id_of); });
  return material;
}

nb::dict write_material(const Scene& scene, const Material& material) {
  nb::dict fields = write(material);
  for_each_map([&](const char* name, auto member) {
    const auto& [texture, uv_set, uv] = material.*member;
    if (!texture) return;
    fields[name] = nb::make_tuple(TextureValue{scene, texture}, uv_set, nb::make_tuple(uv.offset_u, uv.offset_v),
                                  uv.rotation, nb::make_tuple(uv.scale_u, uv.scale_v));
  });
  return fields;
}

std::vector<TextureId> textures_of(const Material& material) {
  std::vector<TextureId> textures;
  for_each_map([&](const char* /*name*/, auto map) {
    if ((material.*map).texture) textures.push_back((material.*map).texture);
  });
  return textures;
}

void bind_materials(nb::module_& module) {
  module.def("check_material", check_material);

  nb::class_<TextureValue>(module, "Texture")
      .def_static("of",
                  [](nb::handle pixels, const nb::dict& sampler) {
                    TextureImage image{Buffer(pixels, "pixels").to_rgba()};
                    read_fields(image.sampler, sampler);
                    TextureValue texture;
                    texture.id = texture.home.add(image);
                    return texture;
                  })
      .def("read",
           [](const TextureValue& texture) {
             TextureImage image = without_gil([&] { return texture.home.get(texture.id); });
             return nb::make_tuple(to_array(std::move(image.texels)), write(image.sampler));
           })
      .def("is_same", [](const TextureValue& first, const TextureValue& second) { return first.id == second.id; });
}

}  // namespace tessera::python
