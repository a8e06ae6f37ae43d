#include "shade/bsdf/bsdf.simd.h"

#include "shade/bsdf/refraction.simd.h"
#include "shade/surface.simd.h"

TESSERA_SIMD_BEGIN
namespace {

TESSERA_INLINE Float blurred(Float alpha, float blur) { return blur > 0 ? sqrt(alpha * alpha + blur) : alpha; }

}  // namespace

Bsdf::Bsdf(const Wavefront& wavefront, int at, float blur)
    : wavefront_(wavefront),
      at_(at),
      layered_(layered_at(wavefront, at)),
      to_eye_(to_eye_at(wavefront, at)),
      normal_(keep_above(load(wavefront.gbuffer.normal, at), to_eye_)),
      along_(Tangents(normal_).along),
      transmitted_(wavefront.interactions.has_glass ? load(wavefront.interactions.transmitted, at) : splat(0.0f)),
      coat_(),
      diffuse_pmf_(mean(load(wavefront.gbuffer.diffuse_albedo, at))),
      specular_pmf_(mean(load(wavefront.gbuffer.specular_albedo, at))),
      coat_pmf_(0.0f),
      glass_pmf_(mean(transmitted_)) {
  const Float alpha = alpha_of(load(&wavefront.gbuffer.roughness[at]));
  Float alpha_along = alpha;
  if (any(layered_)) {
    const MaterialLayers& layers = wavefront.layers;
    const Mask brushed = layered_ & (load(&layers.anisotropy[at]) > 0.0f);
    along_ = select(brushed, normalize(cross(normal_, cross(load(layers.along, at), normal_))), along_);
    alpha_along = select(brushed, stretched(alpha, load(&layers.anisotropy[at])), alpha);
    const Float3 coat_normal = keep_above(load(layers.coat_normal, at), to_eye_);
    const Float coat_alpha = blurred(alpha_of(load(&layers.coat_roughness[at])), blur);
    coat_ = Ggx(coat_normal, Tangents(coat_normal).along, {coat_alpha, coat_alpha}, to_eye_);
    coat_pmf_ = select(layered_, load(&layers.coat_albedo[at]), 0.0f);
    diffuse_pmf_ += select(layered_, mean(load(layers.sheen, at)) * load(&layers.sheen_albedo[at]), 0.0f);
  }
  facets_ = Ggx(normal_, along_, {blurred(alpha_along, blur), blurred(alpha, blur)}, to_eye_);

  // Lobes are chosen by the root of their share: a faint one often holds the brightest light.
  for (Float* odds : {&diffuse_pmf_, &specular_pmf_, &coat_pmf_, &glass_pmf_}) *odds = sqrt(*odds);
  const Float scale = 1.0f / (diffuse_pmf_ + specular_pmf_ + coat_pmf_ + glass_pmf_ + 1e-20f);
  for (Float* odds : {&diffuse_pmf_, &specular_pmf_, &coat_pmf_, &glass_pmf_}) *odds *= scale;
}

Bsdf::Eval Bsdf::eval_with_pdf(const Float3& to_light) const {
  const GBuffer& gbuffer = wavefront_.gbuffer;
  const Float3 half = normalize(to_eye_ + to_light);
  const Float n_dot_l = dot(normal_, to_light), matte = max(n_dot_l, 0.0f) * (1 / pi),
              edge_on = schlick_weight(saturate(dot(to_eye_, half)));
  const Ggx::Eval base = facets_.eval(to_light, half);
  Eval response{load(gbuffer.diffuse_albedo, at_) * matte +
                    mix(load(gbuffer.f0, at_), load(gbuffer.f90, at_), edge_on) * base.lobe,
                diffuse_pmf_ * matte + specular_pmf_ * base.pdf};
  if (none(layered_)) return response;

  const MaterialLayers& layers = wavefront_.layers;
  const Ggx::Eval coat = coat_.eval(to_light, half);
  const Float sheen =
      sheen_lobe(load(&layers.sheen_roughness[at_]), dot(normal_, to_eye_), n_dot_l, dot(normal_, half));
  const Float3 above =
      load(layers.sheen, at_) * sheen + splat(load(&layers.coat[at_]) * mix(clearcoat_f0, 1.0f, edge_on) * coat.lobe);
  response.light += select(layered_, above, splat(0.0f));
  response.pdf += select(layered_, coat_pmf_ * coat.pdf, 0.0f);
  return response;
}

Bsdf::Sample Bsdf::sample(Float choice, const Float2& random) const {
  const Mask glass = choice < glass_pmf_, coat = ~glass & (choice < glass_pmf_ + coat_pmf_);
  Float3 facet = facets_.facet(random);
  if (any(coat)) facet = select(coat, coat_.facet(random), facet);
  const Float3 direction = select(choice < glass_pmf_ + coat_pmf_ + specular_pmf_, mirrored(to_eye_, facet),
                                  cosine_weighted(normal_, along_, random));
  const auto [light, pdf] = eval_with_pdf(direction);
  const Float3 weight = select(pdf > 0.0f, light * (1.0f / pdf), splat(0.0f));
  if (none(glass)) return {direction, weight, pdf, glass};

  // Light that passes loses nothing between the facets.
  const Refraction refraction(wavefront_.interactions, at_, -to_eye_, facet, glass);
  const Float3 onward =
      refraction.onward(facet - normal_ * dot(facet, normal_), load(wavefront_.interactions.face, at_));
  return {select(glass, onward, direction), select(glass, transmitted_ * (1.0f / glass_pmf_), weight),
          select(glass, 0.0f, pdf), refraction.crossed};
}

TESSERA_SIMD_END
