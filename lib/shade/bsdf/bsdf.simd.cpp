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
      coat_(),
      diffuse_pmf_(mean(load(wavefront.gbuffer.diffuse_albedo, at))),
      specular_pmf_(mean(load(wavefront.gbuffer.specular_albedo, at))),
      coat_pmf_(0.0f),
      glass_pmf_(mean(transmitted_)) {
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
    diffuse_pmf_ += select(layered_, mean(load(layers.sheen, at)) * load(&layers.sheen_albedo[at]), 0.0f);
  }
  base_ = Ggx(normal_, tangent_, {widened_alpha(alpha_tangent, blur), widened_alpha(alpha, blur)}, to_eye_);

  // A lobe's probability is proportional to the square root of its albedo, since a faint lobe often reflects the
  // brightest light.
  for (Float* pmf : {&diffuse_pmf_, &specular_pmf_, &coat_pmf_, &glass_pmf_}) *pmf = sqrt(*pmf);
  const Float scale = 1.0f / (diffuse_pmf_ + specular_pmf_ + coat_pmf_ + glass_pmf_ + 1e-20f);
  for (Float* pmf : {&diffuse_pmf_, &specular_pmf_, &coat_pmf_, &glass_pmf_}) *pmf *= scale;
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
  const Float3 layers_value =
      load(layers.sheen, at_) * sheen + splat(load(&layers.coat[at_]) * mix(clearcoat_f0, 1.0f, schlick) * coat.value);
  result.value += select(layered_, layers_value, splat(0.0f));
  result.pdf += select(layered_, coat_pmf_ * coat.pdf, 0.0f);
  return result;
}

Bsdf::Sample Bsdf::sample(Float choice, const Float2& random) const {
  const Mask glass = choice < glass_pmf_, coat = ~glass & (choice < glass_pmf_ + coat_pmf_);
  Float3 microfacet = base_.sample_vndf(random);
  if (any(coat)) microfacet = select(coat, coat_.sample_vndf(random), microfacet);
  const Float3 direction = select(choice < glass_pmf_ + coat_pmf_ + specular_pmf_, reflect(to_eye_, microfacet),
                                  sample_cosine_hemisphere(normal_, tangent_, random));
  const auto [value, pdf] = eval_with_pdf(direction);
  const Float3 weight = select(pdf > 0.0f, value * (1.0f / pdf), splat(0.0f));
  if (none(glass)) return {direction, weight, pdf, glass};

  // Transmission has no masking-shadowing term, so it loses no energy between the microfacets.
  const Refraction refraction(wavefront_.interactions, at_, -to_eye_, microfacet, glass);
  const Float3 refracted = refraction.outgoing(microfacet - normal_ * dot(microfacet, normal_),
                                               load(wavefront_.interactions.geometric_normal, at_));
  return {select(glass, refracted, direction), select(glass, transmitted_ * (1.0f / glass_pmf_), weight),
          select(glass, 0.0f, pdf), refraction.crossed};
}

TESSERA_SIMD_END
