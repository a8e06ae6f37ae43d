// The KHR_materials extensions: specular, iridescence, clearcoat, sheen, anisotropy, diffuse transmission and the
// volume's thickness map. A material without them never runs this code.
#include <array>
#include <cmath>

#include "core/angle.h"
#include "shade/bsdf/material_params.simd.h"
#include "shade/bsdf/microfacets.simd.h"

TESSERA_SIMD_BEGIN
namespace {

using Extras = MapValues<extra::Id>;

TESSERA_INLINE Float fresnel(Float inner_ior, Float outer_ior, Float cosine) {
  return mix(square((inner_ior - outer_ior) / (inner_ior + outer_ior)), 1.0f, schlick_weight(cosine));
}

// Thin-film interference after Belcour and Barla, with one Gaussian band of wavelengths for each colour channel.
class ThinFilm {
 public:
  TESSERA_INLINE ThinFilm(float ior, Float nanometres, Float cosine)
      : ior_(ior),
        cosine_(cosine),
        inner_cosine_(sqrt(1.0f - (1.0f - cosine * cosine) * (1 / (ior * ior)))),
        path_difference_(2 * ior * nanometres * inner_cosine_) {}

  // Returns the f0 for which Schlick's approximation, at this angle, equals the reflectance of the film over a base
  // whose f0 is `specular`.
  [[nodiscard]] TESSERA_INLINE Float3 over(const Float3& specular) const {
    return {over(specular.x, 612), over(specular.y, 549), over(specular.z, 465)};
  }

 private:
  [[nodiscard]] Float over(Float specular, float wavelength) const {
    constexpr float bandwidth = 20;  // The standard deviation in nanometres. A wider band makes thick films greyer.
    const Float root = sqrt(clamp(specular, 0.0f, 0.9999f)), base_ior = (1.0f + root) / (1.0f - root);
    const Float top = min(fresnel(ior_, 1.0f, cosine_), 0.9999f), bottom = fresnel(base_ior, ior_, inner_cosine_),
                transmitted = 1.0f - top;
    const Float inner = transmitted * transmitted * bottom / (1.0f - top * bottom), round_trip = sqrt(top * bottom);
    const Float phase = path_difference_ * (1 / wavelength) + select(base_ior < ior_, 0.0f, 0.5f);
    const Float log2_damping = -2 * pi * pi * std::numbers::log2e_v<float> *
                               square(path_difference_ * (bandwidth / (wavelength * wavelength)));
    const Float interference = round_trip * cos_turns(phase) * fast_exp2(log2_damping) +
                               round_trip * round_trip * cos_turns(2.0f * phase) * fast_exp2(4.0f * log2_damping);
    const Float reflected = top + inner + 2.0f * (inner - transmitted) * interference,
                schlick = min(schlick_weight(cosine_), 0.99f);
    return saturate((reflected - schlick) / (1.0f - schlick));
  }

  float ior_;
  Float cosine_, inner_cosine_, path_difference_;
};

void add_iridescence(const Material& material, const Extras& maps, const Float3& to_eye, MaterialParams& params) {
  const Float nanometres =
      mix(material.iridescence_thickness_min, material.iridescence_thickness_max, maps[extra::film_thickness]);
  const Float weight = material.iridescence * maps[extra::iridescence] * saturate(nanometres);
  const ThinFilm thin_film(material.iridescence_ior, nanometres, saturate(dot(params.normal, to_eye)));
  params.metal_f0 = mix(params.metal_f0, thin_film.over(params.metal_f0), weight);
  params.dielectric_f0 = mix(params.dielectric_f0, thin_film.over(params.dielectric_f0), weight);
}

void add_clearcoat(const Extras& maps, const ShadingPoint& point, const Float3& to_eye, MaterialParams& params,
                   MaterialLayers& layers) {
  const Material& material = point.draw.material->material;
  const auto [at, active] = point.subset;
  const Float3 normal = point.mesh.shading_normal(point.draw.material->coat_normals, maps.triple(extra::coat_normal),
                                                  material.clearcoat_normal_scale);
  const Float roughness = material.clearcoat_roughness * maps[extra::coat_roughness];
  const Float2 albedo = AlbedoTable::ggx().at({dot(normal, to_eye), roughness});
  const Float coat = material.clearcoat * maps[extra::coat] * (1.0f + clearcoat_f0 * multiple_scattering(albedo));
  const Float specular = coat * (clearcoat_f0 * albedo.x + albedo.y);
  store(active, coat, &layers.coat[at]);
  store(active, specular, &layers.coat_albedo[at]);
  store(active, roughness, &layers.coat_roughness[at]);
  store(active, normal, layers.coat_normal, at);
  params.layer_transmittance = max(1.0f - specular, 0.0f);
}

void add_sheen(const Extras& maps, const ShadingPoint& point, const Float3& to_eye, MaterialParams& params,
               MaterialLayers& layers) {
  const Material& material = point.draw.material->material;
  const auto [at, active] = point.subset;
  const Float roughness = material.sheen_roughness * maps[extra::sheen_roughness];
  const Float2 parts = material.sheen_color == Color{}
                           ? Float2{0.0f, 0.0f}
                           : AlbedoTable::sheen().at({dot(params.normal, to_eye), roughness});
  const Float albedo = parts.x + parts.y;
  // The colour is normalised, since at grazing angles the lobe's albedo exceeds 1.
  const Float3 color = broadcast(material.sheen_color) * maps.triple(extra::sheen_color) * (1.0f / max(albedo, 1.0f));
  store(active, color * params.layer_transmittance, layers.sheen, at);
  store(active, albedo, &layers.sheen_albedo[at]);
  store(active, roughness, &layers.sheen_roughness[at]);
  params.layer_transmittance *= max(1.0f - max_component(color) * albedo, 0.0f);
}

// Stores the anisotropy, and returns the roughness of the isotropic lobe that best approximates the anisotropic one.
Float add_anisotropy(const Extras& maps, const ShadingPoint& point, const MaterialParams& params,
                     MaterialLayers& layers) {
  const Material& material = point.draw.material->material;
  const auto [at, active] = point.subset;
  if (material.anisotropy == 0) {
    store(active, Float(0.0f), &layers.anisotropy[at]);
    return params.roughness;
  }
  const Float3 texel = maps.triple(extra::anisotropy);
  const bool has_map = point.draw.material->anisotropy_directions.is_usable();
  const Float x = 2.0f * texel.x - 1.0f, y = has_map ? 2.0f * texel.y - 1.0f : 0.0f;
  const auto cosine = static_cast<float>(std::cos(radians(material.anisotropy_rotation))),
             sine = static_cast<float>(std::sin(radians(material.anisotropy_rotation)));
  const Float3 direction =
      point.mesh.tangent * (x * cosine - y * sine) + point.mesh.bitangent * (x * sine + y * cosine);
  const Float3 projected = direction - params.normal * dot(params.normal, direction);
  const Float anisotropy = select(is_degenerate(projected), 0.0f, material.anisotropy * texel.z);
  store(active, anisotropy, &layers.anisotropy[at]);
  store(active, normalize(projected), layers.anisotropy_tangent, at);
  return isotropic_roughness(params.roughness, anisotropy);
}

// `store_gbuffer` scales the stored albedo by the light that enters the material.
void add_translucency(const Extras& maps, const ShadingPoint& point, MaterialParams& params, Wavefront& wavefront) {
  const MaterialData& data = *point.draw.material;
  const auto [at, active] = point.subset;
  params.translucency = data.material.diffuse_transmission * maps[extra::translucency];
  store(active,
        broadcast(data.material.diffuse_transmission_color) * maps.triple(extra::translucency_color) *
            params.translucency,
        wavefront.layers.translucency, at);
  if (!data.is_translucent()) return;
  store(active, boundary_of(point), &wavefront.interactions.boundary[at]);
  store(active, broadcast(data.absorption), wavefront.interactions.absorption, at);
}

}  // namespace

void store_extended_gbuffer(MaterialParams params, const ShadingPoint& point, Wavefront& wavefront) {
  const MaterialData& data = *point.draw.material;
  const Material& material = data.material;
  Extras maps;
  sample_textures(data.extra_textures, point.mesh.uv_sets, point.effects.texture_anisotropy, point.subset.active,
                  maps.values.data());
  const Float3 to_eye = to_eye_at(wavefront, point.subset.at);

  params.thickness *= maps[extra::thickness];
  params.dielectric_f90 *= maps[extra::specular];
  params.dielectric_f0 =
      saturate(broadcast(material.specular_color) * maps.triple(extra::specular_color) * data.ior_f0) *
      params.dielectric_f90;
  if (material.iridescence > 0) add_iridescence(material, maps, to_eye, params);
  Float lobe_roughness = params.roughness;
  if (data.layered) {
    wavefront.layers.present.add(point.subset.at, to_bits(point.subset.active));
    add_clearcoat(maps, point, to_eye, params, wavefront.layers);
    const auto [at, active] = point.subset;
    store(active, load(wavefront.gbuffer.emission, at) * params.layer_transmittance, wavefront.gbuffer.emission, at);
    add_sheen(maps, point, to_eye, params, wavefront.layers);
    add_translucency(maps, point, params, wavefront);
    lobe_roughness = add_anisotropy(maps, point, params, wavefront.layers);
  }
  store_gbuffer(params, AlbedoTable::ggx().at({dot(params.normal, to_eye), lobe_roughness}), point, wavefront);
}

TESSERA_SIMD_END
