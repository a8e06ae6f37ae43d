// The KHR_materials extensions that a plain material does not pay for.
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

// A thin film, as Belcour and Barla sum its reflections, for one band of wavelengths.
class ThinFilm {
 public:
  TESSERA_INLINE ThinFilm(float ior, Float nanometres, Float cosine)
      : ior_(ior),
        cosine_(cosine),
        inner_cosine_(sqrt(1.0f - (1.0f - cosine * cosine) * (1 / (ior * ior)))),
        detour_(2 * ior * nanometres * inner_cosine_) {}

  // The reflectance head-on that gives, at this angle, what the film gives over a base with `specular`.
  [[nodiscard]] TESSERA_INLINE Float3 over(const Float3& specular) const {
    return {over(specular.x, 612), over(specular.y, 549), over(specular.z, 465)};
  }

 private:
  [[nodiscard]] Float over(Float specular, float wavelength) const {
    constexpr float band = 20;  // nanometres, as a standard deviation: a wider one makes thick films greyer
    const Float root = sqrt(clamp(specular, 0.0f, 0.9999f)), base_ior = (1.0f + root) / (1.0f - root);
    const Float top = min(fresnel(ior_, 1.0f, cosine_), 0.9999f), bottom = fresnel(base_ior, ior_, inner_cosine_),
                passed = 1.0f - top;
    const Float inner = passed * passed * bottom / (1.0f - top * bottom), echo = sqrt(top * bottom);
    const Float phase = detour_ * (1 / wavelength) + select(base_ior < ior_, 0.0f, 0.5f);
    const Float fading =
        -2 * pi * pi * std::numbers::log2e_v<float> * square(detour_ * (band / (wavelength * wavelength)));
    const Float interference =
        echo * cosine_of(phase) * fast_exp2(fading) + echo * echo * cosine_of(2.0f * phase) * fast_exp2(4.0f * fading);
    const Float reflected = top + inner + 2.0f * (inner - passed) * interference,
                edge_on = min(schlick_weight(cosine_), 0.99f);
    return saturate((reflected - edge_on) / (1.0f - edge_on));
  }

  float ior_;
  Float cosine_, inner_cosine_, detour_;
};

void add_iridescence(const Material& material, const Extras& maps, const Float3& to_eye, MaterialParams& params) {
  const Float nanometres =
      mix(material.iridescence_thickness_min, material.iridescence_thickness_max, maps[extra::film_thickness]);
  const Float share = material.iridescence * maps[extra::iridescence] * saturate(nanometres);
  const ThinFilm thin_film(material.iridescence_ior, nanometres, saturate(dot(params.normal, to_eye)));
  params.metal = mix(params.metal, thin_film.over(params.metal), share);
  params.dielectric = mix(params.dielectric, thin_film.over(params.dielectric), share);
}

void add_clearcoat(const Extras& maps, const Site& site, const Float3& to_eye, MaterialParams& params,
                   MaterialLayers& layers) {
  const Material& material = site.draw.material->material;
  const auto [at, active] = site.place;
  const Float3 normal = site.mesh.shading_normal(material.clearcoat_normal_map, maps.triple(extra::coat_normal),
                                                 material.clearcoat_normal_scale);
  const Float roughness = material.clearcoat_roughness * maps[extra::coat_roughness];
  const Float2 albedo = AlbedoTable::ggx().at({dot(normal, to_eye), roughness});
  const Float coat = material.clearcoat * maps[extra::coat] * (1.0f + clearcoat_f0 * multiple_scattering(albedo));
  const Float specular = coat * (clearcoat_f0 * albedo.x + albedo.y);
  store(active, coat, &layers.coat[at]);
  store(active, specular, &layers.coat_albedo[at]);
  store(active, roughness, &layers.coat_roughness[at]);
  store(active, normal, layers.coat_normal, at);
  params.uncovered = max(1.0f - specular, 0.0f);
}

void add_sheen(const Extras& maps, const Site& site, const Float3& to_eye, MaterialParams& params,
               MaterialLayers& layers) {
  const Material& material = site.draw.material->material;
  const auto [at, active] = site.place;
  const Float roughness = material.sheen_roughness * maps[extra::sheen_roughness];
  const Float2 parts = material.sheen_color == Color{}
                           ? Float2{0.0f, 0.0f}
                           : AlbedoTable::sheen().at({dot(params.normal, to_eye), roughness});
  const Float albedo = parts.x + parts.y;
  // Edge-on, the lobe alone would give more light than it gets.
  const Float3 color = broadcast(material.sheen_color) * maps.triple(extra::sheen_color) * (1.0f / max(albedo, 1.0f));
  store(active, color * params.uncovered, layers.sheen, at);
  store(active, albedo, &layers.sheen_albedo[at]);
  store(active, roughness, &layers.sheen_roughness[at]);
  params.uncovered *= max(1.0f - max_component(color) * albedo, 0.0f);
}

// Gives the roughness of the round lobe that is most like the stretched one.
Float add_anisotropy(const Extras& maps, const Site& site, const MaterialParams& params, MaterialLayers& layers) {
  const Material& material = site.draw.material->material;
  const auto [at, active] = site.place;
  if (material.anisotropy == 0) {
    store(active, Float(0.0f), &layers.anisotropy[at]);
    return params.roughness;
  }
  const Float3 texel = maps.triple(extra::anisotropy);
  const Float x = 2.0f * texel.x - 1.0f, y = material.anisotropy_map.texture ? 2.0f * texel.y - 1.0f : 0.0f;
  const auto cosine = static_cast<float>(std::cos(radians(material.anisotropy_rotation))),
             sine = static_cast<float>(std::sin(radians(material.anisotropy_rotation)));
  const Float3 along = site.mesh.tangent * (x * cosine - y * sine) + site.mesh.bitangent * (x * sine + y * cosine);
  const Float3 level = along - params.normal * dot(params.normal, along);
  const Float anisotropy = select(lack_direction(level), 0.0f, material.anisotropy * texel.z);
  store(active, anisotropy, &layers.anisotropy[at]);
  store(active, normalize(level), layers.along, at);
  return mean_roughness(params.roughness, anisotropy);
}

}  // namespace

void store_extended_gbuffer(MaterialParams params, const Site& site, Wavefront& wavefront) {
  const MaterialData& data = *site.draw.material;
  const Material& material = data.material;
  Extras maps;
  sample_textures(data.extra_textures, site.mesh.uv_sets, site.effects.texture_anisotropy, site.place.active,
                  maps.values.data());
  const Float3 to_eye = to_eye_at(wavefront, site.place.at);

  params.thickness *= maps[extra::thickness];
  params.dielectric_grazing *= maps[extra::specular];
  params.dielectric = saturate(broadcast(material.specular_color) * maps.triple(extra::specular_color) * data.fresnel) *
                      params.dielectric_grazing;
  if (material.iridescence > 0) add_iridescence(material, maps, to_eye, params);
  Float lobe_roughness = params.roughness;
  if (data.layered) {
    wavefront.layers.where.add(site.place.at, to_bits(site.place.active));
    add_clearcoat(maps, site, to_eye, params, wavefront.layers);
    const auto [at, active] = site.place;
    store(active, load(wavefront.gbuffer.emission, at) * params.uncovered, wavefront.gbuffer.emission, at);
    add_sheen(maps, site, to_eye, params, wavefront.layers);
    lobe_roughness = add_anisotropy(maps, site, params, wavefront.layers);
  }
  store_gbuffer(params, AlbedoTable::ggx().at({dot(params.normal, to_eye), lobe_roughness}), site, wavefront);
}

TESSERA_SIMD_END
