#include "shade/bsdf/bsdf.simd.h"

#include "shade/bsdf/refraction.simd.h"
#include "shade/surface.simd.h"

TESSERA_SIMD_BEGIN
namespace {

TESSERA_INLINE Float blurred(Float alpha, float blur) { return blur > 0 ? sqrt(alpha * alpha + blur) : alpha; }

}  // namespace

Scatterer::Scatterer(const Wave& wave, int at, float blur)
    : wave_(wave),
      at_(at),
      layered_(layered_at(wave, at)),
      to_eye_(to_eye_at(wave, at)),
      normal_(keep_above(load(wave.gbuffer.normal, at), to_eye_)),
      along_(Tangents(normal_).along),
      transmitted_(wave.contacts.has_glass ? load(wave.contacts.transmitted, at) : splat(0.0f)),
      coat_(),
      diffuse_odds_(mean(load(wave.gbuffer.color, at))),
      gloss_odds_(mean(load(wave.gbuffer.gloss, at))),
      coat_odds_(0.0f),
      glass_odds_(mean(transmitted_)) {
  const Float alpha = alpha_of(load(&wave.gbuffer.roughness[at]));
  Float alpha_along = alpha;
  if (any(layered_)) {
    const Layers& layers = wave.layers;
    const Mask brushed = layered_ & (load(&layers.anisotropy[at]) > 0.0f);
    along_ = select(brushed, normalize(cross(normal_, cross(load(layers.along, at), normal_))), along_);
    alpha_along = select(brushed, stretched(alpha, load(&layers.anisotropy[at])), alpha);
    const Float3 coat_normal = keep_above(load(layers.coat_normal, at), to_eye_);
    const Float coat_alpha = blurred(alpha_of(load(&layers.coat_roughness[at])), blur);
    coat_ = Ggx(coat_normal, Tangents(coat_normal).along, {coat_alpha, coat_alpha}, to_eye_);
    coat_odds_ = select(layered_, load(&layers.coat_gloss[at]), 0.0f);
    diffuse_odds_ += select(layered_, mean(load(layers.sheen, at)) * load(&layers.sheen_albedo[at]), 0.0f);
  }
  facets_ = Ggx(normal_, along_, {blurred(alpha_along, blur), blurred(alpha, blur)}, to_eye_);

  // Lobes are chosen by the root of their share: a faint one often holds the brightest light.
  for (Float* odds : {&diffuse_odds_, &gloss_odds_, &coat_odds_, &glass_odds_}) *odds = sqrt(*odds);
  const Float scale = 1.0f / (diffuse_odds_ + gloss_odds_ + coat_odds_ + glass_odds_ + 1e-20f);
  for (Float* odds : {&diffuse_odds_, &gloss_odds_, &coat_odds_, &glass_odds_}) *odds *= scale;
}

Scatterer::Response Scatterer::respond(const Float3& to_light) const {
  const GBuffer& gbuffer = wave_.gbuffer;
  const Float3 half = normalize(to_eye_ + to_light);
  const Float n_dot_l = dot(normal_, to_light), matte = max(n_dot_l, 0.0f) * (1 / pi),
              edge_on = schlick_weight(saturate(dot(to_eye_, half)));
  const Ggx::Glint base = facets_.glint(to_light, half);
  Response response{load(gbuffer.color, at_) * matte +
                        mix(load(gbuffer.specular, at_), load(gbuffer.grazing, at_), edge_on) * base.lobe,
                    diffuse_odds_ * matte + gloss_odds_ * base.density};
  if (none(layered_)) return response;

  const Layers& layers = wave_.layers;
  const Ggx::Glint coat = coat_.glint(to_light, half);
  const Float sheen =
      sheen_lobe(load(&layers.sheen_roughness[at_]), dot(normal_, to_eye_), n_dot_l, dot(normal_, half));
  const Float3 above =
      load(layers.sheen, at_) * sheen + splat(load(&layers.coat[at_]) * mix(coat_specular, 1.0f, edge_on) * coat.lobe);
  response.light += select(layered_, above, splat(0.0f));
  response.density += select(layered_, coat_odds_ * coat.density, 0.0f);
  return response;
}

Scatterer::Sample Scatterer::sample(Float choice, const Float2& random) const {
  const Mask glass = choice < glass_odds_, coat = ~glass & (choice < glass_odds_ + coat_odds_);
  Float3 facet = facets_.facet(random);
  if (any(coat)) facet = select(coat, coat_.facet(random), facet);
  const Float3 direction = select(choice < glass_odds_ + coat_odds_ + gloss_odds_, mirrored(to_eye_, facet),
                                  cosine_weighted(normal_, along_, random));
  const auto [light, density] = respond(direction);
  const Float3 weight = select(density > 0.0f, light * (1.0f / density), splat(0.0f));
  if (none(glass)) return {direction, weight, density, glass};

  // Light that passes loses nothing between the facets.
  const Refraction refraction(wave_.contacts, at_, -to_eye_, facet, glass);
  const Float3 onward = refraction.onward(facet - normal_ * dot(facet, normal_), load(wave_.contacts.face, at_));
  return {select(glass, onward, direction), select(glass, transmitted_ * (1.0f / glass_odds_), weight),
          select(glass, 0.0f, density), refraction.crossed};
}

TESSERA_SIMD_END
