#include "shade/any_hit_filters.simd.h"

#include "shade/geometry/hit.simd.h"
#include "shade/random.simd.h"
#include "shade/texture/material_maps.simd.h"

TESSERA_SIMD_BEGIN
namespace {

TESSERA_INLINE Mask solid_at(const MaterialData& data, Float alpha, Float blend_cutoff, Mask active) {
  // The factor absorbs the rounding of texture filtering, so that an alpha of 1 passes a cutoff of 1.
  return active & (alpha * 1.000001f >= (data.is_blended() ? blend_cutoff : data.material.alpha_cutoff));
}

TESSERA_INLINE Float alpha_at(const MaterialData& data, const TrianglePoint<OneTriangle>& point,
                              const BarycentricDifferentials& derivatives, int anisotropy, Mask active) {
  return point.color().w * read_alpha(data, point.tex_coords(data.alpha.uv_set, derivatives), anisotropy, active);
}

bool has_uniform_alpha(const MaterialData& data, const MeshData& mesh) {
  return !data.alpha.stack && mesh.vertices().layout().color == Vertices::absent;
}

TESSERA_INLINE Float alpha_at(const CandidateHit& candidate) {
  if (has_uniform_alpha(*candidate.record.material, *candidate.record.mesh))
    return candidate.record.material->material.alpha;
  const OneTriangle corners(*candidate.record.mesh, candidate.triangle);
  return alpha_at(*candidate.record.material,
                  TrianglePoint(*candidate.record.mesh, corners, {candidate.second, candidate.third}), {}, 1,
                  candidate.rays);
}

// A shadow ray is not refracted, so a volume absorbs light over the thickness that its material specifies.
Float3 glass_transmittance(const CandidateHit& candidate) {
  const MaterialData& data = *candidate.record.material;
  const Material& material = data.material;
  const OneTriangle corners(*candidate.record.mesh, candidate.triangle);
  const TrianglePoint point(*candidate.record.mesh, corners, {candidate.second, candidate.third});
  MapValues<channel::Id> maps;
  sample_textures(data.textures, {point.tex_coords(0, {}), point.tex_coords(1, {})}, 1, candidate.rays,
                  maps.values.data());

  const Float3 base = base_color_of(material, point.color(), maps);
  const Float clear =
      material.transmission * maps[channel::transmission] * (1.0f - material.metallic * maps[channel::metallic]);
  return saturate(base * clear *
                  fast_exp2(broadcast(data.absorption) * (-material.thickness * candidate.record.scale)));
}

}  // namespace

Mask alpha_test_pixels(const ViewConstants& view, const Draw& draw, int triangle, AlphaTestOptions options, Int column,
                       Int row, Mask active) {
  const MaterialData& data = *draw.material;
  if (has_uniform_alpha(data, *draw.mesh)) return solid_at(data, data.material.alpha, options.blend_cutoff, active);
  const OneTriangle corners(*draw.mesh, triangle);
  const Float x = to_float(column) + 0.5f, y = to_float(row) + 0.5f;
  const Hit hit(draw, corners, camera_rays(view, x, y));
  const BarycentricDifferentials derivatives = hit.differentials(footprint(view, x, y, hit.depth));
  return solid_at(data, alpha_at(data, hit, derivatives, options.texture_anisotropy, active), options.blend_cutoff,
                  active);
}

Mask AlphaFilter::passes_alpha_test(const CandidateHit& candidate) const {
  return solid_at(*candidate.record.material, alpha_at(candidate), blend_cutoff_, candidate.rays);
}

Float3 AlphaFilter::transmittance(const CandidateHit& candidate) const {
  const MaterialData& data = *candidate.record.material;
  const Float3 solid = glass_is_clear_ && data.is_glass() ? glass_transmittance(candidate) : splat(0.0f);
  return data.is_blended() && blend_cutoff_ == blend_cutoff_for::faint
             ? mix(splat(1.0f), solid, saturate(alpha_at(candidate)))
             : solid;
}

Float3 AmbientOcclusionFilter::transmittance(const CandidateHit& candidate) const {
  return max(ShadowFilter::transmittance(candidate),
             splat(saturate(Float(candidate.record.material->uniform_emission()) / radiance_)));
}

Mask PrimaryRayFilter::passes_alpha_test(const CandidateHit& candidate) const {
  return alpha_test_pixels(view_, draws_[candidate.instance], candidate.triangle, options_, column_, row_,
                           candidate.rays);
}

Mask StochasticAlphaFilter::passes_alpha_test(const CandidateHit& candidate) const {
  const Float shifted = random_ + unit_float(hash(hash(seed_, candidate.instance), candidate.triangle));
  return solid_at(*candidate.record.material, alpha_at(candidate), 1.0f - (shifted - floor(shifted)), candidate.rays);
}

TESSERA_SIMD_END
