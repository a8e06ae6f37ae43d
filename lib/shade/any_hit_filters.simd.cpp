#include "shade/any_hit_filters.simd.h"

#include "shade/geometry/hit.simd.h"
#include "shade/random.simd.h"
#include "shade/texture/material_maps.simd.h"

TESSERA_SIMD_BEGIN
namespace {

TESSERA_INLINE Mask solid_at(const MaterialData& data, Float alpha, Float blend_cutoff, Mask active) {
  // Filtering rounds, and must not open holes in full alpha under a cutoff of 1.
  return active & (alpha * 1.000001f >= (data.is_blended() ? blend_cutoff : data.material.alpha_cutoff));
}

TESSERA_INLINE Float alpha_at(const MaterialData& data, const TrianglePoint<OneTriangle>& point,
                              const WeightChanges& changes, int anisotropy, Mask active) {
  return point.color().w * read_alpha(data, point.tex_coords(data.alpha.uv_set, changes), anisotropy, active);
}

TESSERA_INLINE Float alpha_at(const Crossing& crossing) {
  const OneTriangle corners(*crossing.body.mesh, crossing.triangle);
  return alpha_at(*crossing.body.material,
                  TrianglePoint(*crossing.body.mesh, corners, {crossing.second, crossing.third}), {}, 1, crossing.rays);
}

Mask solid_at_centers(const Snapshot& snapshot, int instance, int triangle, Int column, Int row, float blend_cutoff,
                      Mask active) {
  const Draw& draw = snapshot.draws[instance];
  const MaterialData& data = *draw.material;
  if (!data.alpha.stack && draw.mesh->vertices().layout().color == Vertices::absent)
    return solid_at(data, data.material.alpha, blend_cutoff, active);
  const View& view = snapshot.view;
  const OneTriangle corners(*draw.mesh, triangle);
  const Hit hit(draw, corners, camera_rays(view, to_float(column) + 0.5f, to_float(row) + 0.5f));
  return solid_at(
      data,
      alpha_at(data, hit, hit.changes(footprint(view.spread, hit.depth)), snapshot.effects.texture_anisotropy, active),
      blend_cutoff, active);
}

// A shadow ray is not bent, so a volume absorbs over the thickness that its material states.
Float3 clearness_of_glass(const Crossing& crossing) {
  const MaterialData& data = *crossing.body.material;
  const Material& material = data.material;
  const OneTriangle corners(*crossing.body.mesh, crossing.triangle);
  const TrianglePoint point(*crossing.body.mesh, corners, {crossing.second, crossing.third});
  MapValues<channel::Id> maps;
  read_layers(data.layers, {point.tex_coords(0, {}), point.tex_coords(1, {})}, 1, crossing.rays, maps.values.data());

  const Float3 base = base_color_of(material, point.color(), maps);
  const Float clear =
      material.transmission * maps[channel::transmission] * (1.0f - material.metallic * maps[channel::metallic]);
  return saturate(base * clear * fast_exp2(broadcast(data.absorption) * (-material.thickness * crossing.body.scale)));
}

}  // namespace

Mask solid_pixels(const Snapshot& snapshot, int instance, int triangle, Int column, Int row, Mask active) {
  return solid_at_centers(snapshot, instance, triangle, column, row, solid_from::half, active);
}

Mask tinted_pixels(const Snapshot& snapshot, int instance, int triangle, Int column, Int row, Mask active) {
  return solid_at_centers(snapshot, instance, triangle, column, row, solid_from::faint, active);
}

Mask FineSieve::solid(const Crossing& crossing) const {
  return solid_at(*crossing.body.material, alpha_at(crossing), blend_cutoff_, crossing.rays);
}

Float3 FineSieve::clearness(const Crossing& crossing) const {
  const MaterialData& data = *crossing.body.material;
  const Float3 solid = glass_is_clear_ && data.is_glass() ? clearness_of_glass(crossing) : splat(0.0f);
  return data.is_blended() && blend_cutoff_ == solid_from::faint ? mix(splat(1.0f), solid, saturate(alpha_at(crossing)))
                                                                 : solid;
}

Mask PixelSieve::solid(const Crossing& crossing) const {
  return solid_at_centers(snapshot_, crossing.instance, crossing.triangle, column_, row_, blend_cutoff_, crossing.rays);
}

Mask RandomSieve::solid(const Crossing& crossing) const {
  const Float shifted = random_ + unit_float(hash(hash(seed_, crossing.instance), crossing.triangle));
  return solid_at(*crossing.body.material, alpha_at(crossing), 1.0f - (shifted - floor(shifted)), crossing.rays);
}

TESSERA_SIMD_END
