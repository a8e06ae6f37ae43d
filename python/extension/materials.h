// Textures and materials. Python has them as values, whereas the library has them as items of a scene.
#pragma once

#include <functional>

#include "fields.h"

namespace tessera::python {

// A texture as a value: an item of a scene that nobody edits.
struct TextureValue {
  Scene home;
  TextureId id;
};

// The maps are not among these fields, since a texture has an id only within a scene.
TESSERA_FIELDS(Material, TESSERA_FIELD(base_color), TESSERA_FIELD(alpha), TESSERA_FIELD(metallic),
               TESSERA_FIELD(roughness), TESSERA_FIELD(emissive), TESSERA_FIELD(normal_scale),
               TESSERA_FIELD(occlusion_strength), TESSERA_FIELD(ior), TESSERA_FIELD(transmission),
               TESSERA_FIELD(thickness), TESSERA_FIELD(attenuation_color), TESSERA_FIELD(attenuation_distance),
               TESSERA_FIELD(specular), TESSERA_FIELD(specular_color), TESSERA_FIELD(clearcoat),
               TESSERA_FIELD(clearcoat_roughness), TESSERA_FIELD(clearcoat_normal_scale), TESSERA_FIELD(sheen_color),
               TESSERA_FIELD(sheen_roughness), TESSERA_FIELD(anisotropy), TESSERA_FIELD(anisotropy_rotation),
               TESSERA_FIELD(iridescence), TESSERA_FIELD(iridescence_ior), TESSERA_FIELD(iridescence_thickness_min),
               TESSERA_FIELD(iridescence_thickness_max), TESSERA_FIELD(alpha_mode), TESSERA_FIELD(alpha_cutoff),
               TESSERA_FIELD(double_sided), TESSERA_FIELD(unlit), TESSERA_FIELD(name),
               TESSERA_FIELD(multiple_scattering), TESSERA_FIELD(uses_vertex_colors), TESSERA_FIELD(dispersion),
               TESSERA_FIELD(diffuse_transmission), TESSERA_FIELD(diffuse_transmission_color));

// Reads a `tessera.Material`. `id_of` gives the id that a texture has in the material's scene.
Material read_material(nb::handle value, const std::function<TextureId(const TextureValue&)>& id_of);
nb::dict write_material(const Scene& scene, const Material& material);
std::vector<TextureId> textures_of(const Material& material);

void bind_materials(nb::module_& module);

}  // namespace tessera::python
