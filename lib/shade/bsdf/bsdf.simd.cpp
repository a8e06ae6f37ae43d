#include "shade/bsdf/bsdf.simd.h"

#include "shade/bsdf/refraction.simd.h"
#include "shade/surface.simd.h"

TESSERA_SIMD_BEGIN
namespace {

TESSERA_INLINE Float widened_alpha(Float alpha, float blur) { return blur > 0 ? sqrt(alpha * alpha + blur) : alpha; }

}  // namespace

Bsdf::Bsdf(const Wavefront& wavefront, int at, float blur)
    : wavefront_(wavefront),
      at_(at),
      layered_(layered_at(wavefront, at)),
      to_eye_(to_eye_at(wavefront, at)),
      normal_(keep_above(load(wavefront.gbuffer.normal, at), to_eye_)),
      tangent_(Tangents(normal_).tangent),
      transmitted_(wavefront.interactions.has_glass ? load(wavefront.interactions.transmission_color, at)
                                                    : splat(0.0f)),
      albedo_(load(wavefront.gbuffer.diffuse_albedo, at) + load(wavefront.gbuffer.specular_albedo, at) + transmitted_),
      coat_(),
      diffuse_pmf_(mean(load(wavefront.gbuffer.diffuse_albedo, at))),
      specular_pmf_(mean(load(wavefront.gbuffer.specular_albedo, at))),
      coat_pmf_(0.0f),
      glass_pmf_(mean(transmitted_)),
      translucent_pmf_(0.0f) {
  const Float alpha = alpha_of(load(&wavefront.gbuffer.roughness[at]));
  Float alpha_tangent = alpha;
  if (any(layered_)) {
    const MaterialLayers& layers = wavefront.layers;
    const Mask anisotropic = layered_ & (load(&layers.anisotropy[at]) > 0.0f);
    tangent_ =
        select(anisotropic, normalize(cross(normal_, cross(load(layers.anisotropy_tangent, at), normal_))), tangent_);
    alpha_tangent = select(anisotropic, anisotropic_alpha(alpha, load(&layers.anisotropy[at])), alpha);
    const Float3 coat_normal = keep_above(load(layers.coat_normal, at), to_eye_);
    const Float coat_alpha = widened_alpha(alpha_of(load(&layers.coat_roughness[at])), blur);
    coat_ = Ggx(coat_normal, Tangents(coat_normal).tangent, {coat_alpha, coat_alpha}, to_eye_);
    coat_pmf_ = select(layered_, load(&layers.coat_albedo[at]), 0.0f);
    const Float3 sheen = select(layered_, load(layers.sheen, at) * load(&layers.sheen_albedo[at]), splat(0.0f)),
                 translucency = select(layered_, load(layers.translucency, at), splat(0.0f));
    diffuse_pmf_ += mean(sheen);
    translucent_pmf_ = mean(translucency);
    albedo_ += sheen + translucency + splat(coat_pmf_);
  }
  base_ = Ggx(normal_, tangent_, {widened_alpha(alpha_tangent, blur), widened_alpha(alpha, blur)}, to_eye_);

  // A lobe's probability is proportional to its albedo to the power of 3/4, since a faint lobe often reflects the
  // brightest light.
  const std::array pmfs{&diffuse_pmf_, &specular_pmf_, &coat_pmf_, &glass_pmf_, &translucent_pmf_};
  Float sum = 1e-20f;
  for (Float* pmf : pmfs) sum += * pmf = sqrt(*pmf * sqrt(*pmf));
  const Float scale = 1.0f / sum;
  for (Float* pmf : pmfs) *pmf *= scale;
}

Mask Bsdf::is_specular() const {
  constexpr float max_roughness = 0.2f, max_diffuse_pmf = 0.15f;
  return (load(&wavefront_.gbuffer.roughness[at_]) < max_roughness) &
         (diffuse_pmf_ + translucent_pmf_ < max_diffuse_pmf);
}

Bsdf::Eval Bsdf::eval_with_pdf(const Float3& to_light) const {
  const GBuffer& gbuffer = wavefront_.gbuffer;
  const Float3 half = normalize(to_eye_ + to_light);
  const Float n_dot_l = dot(normal_, to_light), lambert = max(n_dot_l, 0.0f) * (1 / pi),
              schlick = schlick_weight(saturate(dot(to_eye_, half)));
  const Ggx::Eval base = base_.eval(to_light, half);
  Eval result{load(gbuffer.diffuse_albedo, at_) * lambert +
                  mix(load(gbuffer.f0, at_), load(gbuffer.f90, at_), schlick) * base.value,
              diffuse_pmf_ * lambert + specular_pmf_ * base.pdf};
  if (none(layered_)) return result;

  const MaterialLayers& layers = wavefront_.layers;
  const Ggx::Eval coat = coat_.eval(to_light, half);
  const Float sheen =
      sheen_lobe(load(&layers.sheen_roughness[at_]), dot(normal_, to_eye_), n_dot_l, dot(normal_, half));
  const Float back_lambert = max(-n_dot_l, 0.0f) * (1 / pi);
  const Float3 layers_value = load(layers.translucency, at_) * back_lambert + load(layers.sheen, at_) * sheen +
                              splat(load(&layers.coat[at_]) * mix(clearcoat_f0, 1.0f, schlick) * coat.value);
  result.value += select(layered_, layers_value, splat(0.0f));
  result.pdf += select(layered_, coat_pmf_ * coat.pdf + translucent_pmf_ * back_lambert, 0.0f);
  return result;
}

Bsdf::Sample Bsdf::sample(Float2 random, Float extra_random) const {
  // The first number chooses the lobe, and is then rescaled, so the samples of each lobe stay stratified.
  Float start = 0.0f;
  const auto pick = [&, choice = random.x](Float pmf) TESSERA_LAMBDA {
    const Mask chosen = (choice >= start) & (choice < start + pmf);
    random.x = select(chosen, (choice - start) / pmf, random.x);
    start += pmf;
    return chosen;
  };
  const Mask glass = pick(glass_pmf_), coat = pick(coat_pmf_), specular = pick(specular_pmf_),
             behind = pick(translucent_pmf_);
  const Mask reflects = pick(diffuse_pmf_) | coat | specular | behind;

  Float3 microfacet = base_.sample_vndf(random);
  if (any(coat)) microfacet = select(coat, coat_.sample_vndf(random), microfacet);
  const Float3 direction = select(coat | specular, reflect(to_eye_, microfacet),
                                  sample_cosine_hemisphere(select(behind, -normal_, normal_), tangent_, random));
  const auto [value, pdf] = eval_with_pdf(direction);
  const Float3 weight = select(reflects & (pdf > 0.0f), value * (1.0f / pdf), splat(0.0f));
  const Mask diffused_through =
      (translucent_pmf_ > 0.0f) & (dot(direction, load(wavefront_.interactions.geometric_normal, at_)) < 0.0f);
  if (none(glass)) return {direction, weight, pdf, diffused_through, glass};
  const Sample other = sample_glass(microfacet, extra_random, glass);
  return {select(glass, other.direction, direction), select(glass, other.weight, weight), select(glass, 0.0f, pdf),
          other.crossed | (diffused_through & ~glass), other.keeps_image};
}

// Transmission has no masking-shadowing term, so it loses no energy between the microfacets.
Bsdf::Sample Bsdf::sample_glass(const Float3& microfacet, Float random, Mask active) const {
  const SurfaceInteractions& interactions = wavefront_.interactions;
  // On the way into a thinner medium, Schlick's term takes the angle on the far side. The specular lobe has reflected
  // what the near side's angle gives, and this lobe reflects the rest.
  const Refraction attempt(interactions, at_, -to_eye_, microfacet, active);
  const Float near = schlick_weight(saturate(dot(to_eye_, microfacet))),
              far = schlick_weight(saturate(-dot(attempt.direction(), microfacet)));
  const Float reflectance = (far - near) / (1.0f - near) * saturate(mean(load(wavefront_.gbuffer.f90, at_)));
  const Refraction refraction(interactions, at_, -to_eye_, microfacet,
                              active & ~(attempt.crossed & (random < reflectance)));

  // Frosted glass scatters much light back by total internal reflection. That light comes from the environment.
  constexpr float clear_roughness = 0.1f, frosted_roughness = 0.3f;
  const Mask is_clear = random >= ramp(load(&wavefront_.gbuffer.roughness[at_]), clear_roughness, frosted_roughness);
  return {
      refraction.outgoing(microfacet - normal_ * dot(microfacet, normal_), load(interactions.geometric_normal, at_)),
      transmitted_ * (1.0f / glass_pmf_), 0.0f, refraction.crossed,
      refraction.crossed | (active & ~attempt.crossed & is_clear)};
}

TESSERA_SIMD_END
