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
    const Float waves =
        echo * cosine_of(phase) * fast_exp2(fading) + echo * echo * cosine_of(2.0f * phase) * fast_exp2(4.0f * fading);
    const Float reflected = top + inner + 2.0f * (inner - passed) * waves,
                edge_on = min(schlick_weight(cosine_), 0.99f);
    return saturate((reflected - edge_on) / (1.0f - edge_on));
  }

  float ior_;
  Float cosine_, inner_cosine_, detour_;
};

void add_film(const Material& material, const Extras& maps, const Float3& to_eye, Substance& substance) {
  const Float nanometres =
      mix(material.iridescence_thickness_min, material.iridescence_thickness_max, maps[extra::film_thickness]);
  const Float share = material.iridescence * maps[extra::iridescence] * saturate(nanometres);
  const ThinFilm film(material.iridescence_ior, nanometres, saturate(dot(substance.normal, to_eye)));
  substance.metal = mix(substance.metal, film.over(substance.metal), share);
  substance.dielectric = mix(substance.dielectric, film.over(substance.dielectric), share);
}

void add_coat(const Extras& maps, const Site& site, const Float3& to_eye, Substance& substance, Layers& layers) {
  const Material& material = site.draw.material->material;
  const auto [at, active] = site.place;
  const Float3 normal = site.mesh.shading_normal(material.clearcoat_normal_map, maps.triple(extra::coat_normal),
                                                 material.clearcoat_normal_scale);
  const Float roughness = material.clearcoat_roughness * maps[extra::coat_roughness];
  const Float2 albedo = AlbedoTable::of_facets().at({dot(normal, to_eye), roughness});
  const Float coat = material.clearcoat * maps[extra::coat] * (1.0f + coat_specular * multiple_scattering(albedo));
  const Float gloss = coat * (coat_specular * albedo.x + albedo.y);
  store(active, coat, &layers.coat[at]);
  store(active, gloss, &layers.coat_gloss[at]);
  store(active, roughness, &layers.coat_roughness[at]);
  store(active, normal, layers.coat_normal, at);
  substance.uncovered = max(1.0f - gloss, 0.0f);
}

void add_sheen(const Extras& maps, const Site& site, const Float3& to_eye, Substance& substance, Layers& layers) {
  const Material& material = site.draw.material->material;
  const auto [at, active] = site.place;
  const Float roughness = material.sheen_roughness * maps[extra::sheen_roughness];
  const Float2 parts = material.sheen_color == Color{}
                           ? Float2{0.0f, 0.0f}
                           : AlbedoTable::of_sheen().at({dot(substance.normal, to_eye), roughness});
  const Float albedo = parts.x + parts.y;
  // Edge-on, the lobe alone would give more light than it gets.
  const Float3 color = broadcast(material.sheen_color) * maps.triple(extra::sheen_color) * (1.0f / max(albedo, 1.0f));
  store(active, color * substance.uncovered, layers.sheen, at);
  store(active, albedo, &layers.sheen_albedo[at]);
  store(active, roughness, &layers.sheen_roughness[at]);
  substance.uncovered *= max(1.0f - greatest(color) * albedo, 0.0f);
}

// Gives the roughness of the round lobe that is most like the stretched one.
Float add_anisotropy(const Extras& maps, const Site& site, const Substance& substance, Layers& layers) {
  const Material& material = site.draw.material->material;
  const auto [at, active] = site.place;
  if (material.anisotropy == 0) {
    store(active, Float(0.0f), &layers.anisotropy[at]);
    return substance.roughness;
  }
  const Float3 texel = maps.triple(extra::anisotropy);
  const Float x = 2.0f * texel.x - 1.0f, y = material.anisotropy_map.texture ? 2.0f * texel.y - 1.0f : 0.0f;
  const auto cosine = static_cast<float>(std::cos(radians(material.anisotropy_rotation))),
             sine = static_cast<float>(std::sin(radians(material.anisotropy_rotation)));
  const Float3 along = site.mesh.tangent * (x * cosine - y * sine) + site.mesh.bitangent * (x * sine + y * cosine);
  const Float3 level = along - substance.normal * dot(substance.normal, along);
  const Float anisotropy = select(lack_direction(level), 0.0f, material.anisotropy * texel.z);
  store(active, anisotropy, &layers.anisotropy[at]);
  store(active, normalize(level), layers.along, at);
  return mean_roughness(substance.roughness, anisotropy);
}

}  // namespace

void store_extended(Substance substance, const Site& site, Wave& wave) {
  const MaterialData& data = *site.draw.material;
  const Material& material = data.material;
  Extras maps;
  read_layers(data.extra_layers, site.mesh.uv_sets, site.effects.texture_anisotropy, site.place.active,
              maps.values.data());
  const Float3 to_eye = to_eye_at(wave, site.place.at);

  substance.thickness *= maps[extra::thickness];
  substance.dielectric_grazing *= maps[extra::specular];
  substance.dielectric =
      saturate(broadcast(material.specular_color) * maps.triple(extra::specular_color) * data.fresnel) *
      substance.dielectric_grazing;
  if (material.iridescence > 0) add_film(material, maps, to_eye, substance);
  Float lobe_roughness = substance.roughness;
  if (data.layered) {
    wave.layers.where.add(site.place.at, to_bits(site.place.active));
    add_coat(maps, site, to_eye, substance, wave.layers);
    const auto [at, active] = site.place;
    store(active, load(wave.gbuffer.emission, at) * substance.uncovered, wave.gbuffer.emission, at);
    add_sheen(maps, site, to_eye, substance, wave.layers);
    lobe_roughness = add_anisotropy(maps, site, substance, wave.layers);
  }
  store_substance(substance, AlbedoTable::of_facets().at({dot(substance.normal, to_eye), lobe_roughness}), site, wave);
}

TESSERA_SIMD_END
