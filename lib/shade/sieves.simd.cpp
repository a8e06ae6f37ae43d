#include "shade/sieves.simd.h"

#include "core/tile.simd.h"
#include "shade/hit.simd.h"
#include "shade/maps.simd.h"

TESSERA_SIMD_BEGIN
namespace {

TESSERA_INLINE Mask solid_at(const MaterialData& data, const TrianglePoint<OneTriangle>& point,
                             const WeightChanges& changes, Mask active) {
  Float alpha = data.material.alpha * point.color().w;
  if (const Layer& layer = data.alpha; layer.stack) {
    Lookup lookup;
    lookup.locate<1>(*layer.stack, transformed(point.tex_coords(layer.uv_set, changes), layer.transform), active);
    alpha *= lookup.filter<1>(*layer.stack)[0];
  }
  // Filtering rounds, and must not open holes in full alpha under a cutoff of 1.
  return active & (alpha * 1.000001f >= data.material.alpha_cutoff);
}

TESSERA_INLINE Mask solid_at_centers(const View& view, const Draw& draw, const OneTriangle& corners, Int column,
                                     Int row, Mask active) {
  const Hit hit(draw, corners, camera_rays(view, to_float(column) + 0.5f, to_float(row) + 0.5f));
  return solid_at(*draw.material, hit, hit.changes(footprint(view.spread, hit.depth)), active);
}

}  // namespace

unsigned solid_pixels(const Snapshot& snapshot, int instance, int triangle, Point cell, unsigned pixels) {
  const Draw& draw = snapshot.draws[instance];
  const OneTriangle corners(*draw.mesh, triangle);
  unsigned solid = 0;
  for (int first = 0; first < children; first += lanes) {
    const Mask active = from_bits(pixels >> first);
    if (none(active)) continue;
    const Int column = child_columns(first) + cell.x, row = child_rows(first) + cell.y;
    solid |= to_bits(solid_at_centers(snapshot.view, draw, corners, column, row, active)) << first;
  }
  return solid;
}

Mask PixelSieve::solid(const Crossing& crossing) const {
  const Draw& draw = snapshot_.draws[crossing.instance];
  return solid_at_centers(snapshot_.view, draw, OneTriangle(*draw.mesh, crossing.triangle), column_, row_,
                          crossing.rays);
}

Mask FineSieve::solid(const Crossing& crossing) const {
  const OneTriangle corners(*crossing.body.mesh, crossing.triangle);
  const TrianglePoint point(*crossing.body.mesh, corners, {crossing.second, crossing.third});
  return solid_at(*crossing.body.material, point, {}, crossing.rays);
}

// A shadow ray is not bent, so a volume absorbs over the thickness that its material states.
Float3 FineSieve::clearness(const Crossing& crossing) const {
  if (!glass_is_clear_) return splat(0.0f);
  const MaterialData& data = *crossing.body.material;
  const Material& material = data.material;
  const OneTriangle corners(*crossing.body.mesh, crossing.triangle);
  const TrianglePoint point(*crossing.body.mesh, corners, {crossing.second, crossing.third});
  MapLookups lookups;
  lookups.request(data, {point.tex_coords(0, {}), point.tex_coords(1, {})}, crossing.rays);
  const MapValues maps = lookups.receive(data);

  const Float3 base = broadcast(material.base_color) * xyz(point.color()) * maps.triple(channel::base_color);
  const Float clear =
      material.transmission * maps[channel::transmission] * (1.0f - material.metallic * maps[channel::metallic]);
  return saturate(base * clear * fast_exp2(broadcast(data.absorption) * (-material.thickness * crossing.body.scale)));
}

TESSERA_SIMD_END
