#include "shade/alpha.simd.h"

#include "core/tile.simd.h"
#include "shade/hit.simd.h"

TESSERA_SIMD_BEGIN

unsigned solid_pixels(const Snapshot& snapshot, int instance, int triangle, Point cell, unsigned pixels) {
  const Draw& draw = snapshot.draws[instance];
  const Material& material = draw.material->material;
  const Layer& layer = draw.material->alpha;
  const int color_quad = draw.mesh->vertices().layout().color;
  const OneTriangle corners(*draw.mesh, triangle);

  unsigned solid = 0;
  for (int first = 0; first < children; first += lanes) {
    const Mask active = from_bits(pixels >> first);
    if (none(active)) continue;
    const Float x = to_float(child_columns(first) + cell.x) + 0.5f, y = to_float(child_rows(first) + cell.y) + 0.5f;
    const Hit hit(draw, corners, camera_rays(snapshot.view, x, y));
    Float alpha = material.alpha;
    if (color_quad != Vertices::absent) alpha *= hit.attribute(color_quad).w;
    if (layer.stack) {
      Lookup lookup;
      lookup.locate<1>(*layer.stack, hit.tex_coords(layer.uv_set, snapshot.view.spread), active);
      alpha *= lookup.filter<1>(*layer.stack)[0];
    }
    // Filtering rounds, and must not open holes in full alpha under a cutoff of 1.
    solid |= to_bits(active & (alpha * 1.000001f >= material.alpha_cutoff)) << first;
  }
  return solid;
}

TESSERA_SIMD_END
