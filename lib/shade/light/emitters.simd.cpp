#include "shade/light/emitters.simd.h"

#include "core/threads.h"
#include "shade/texture/material_maps.simd.h"

TESSERA_SIMD_BEGIN
namespace {

int traits_of(const Draw& draw) {
  const Material& material = draw.material->material;
  return (material.double_sided ? Emitter::double_sided : 0) | (draw.mirrored ? Emitter::mirrored : 0) |
         (material.emissive_map.texture || draw.material->has_alpha() ? Emitter::varying : 0);
}

// Returns the mean of `emission_factor` over each triangle, from a mip level at which a texel is about as large.
TESSERA_INLINE Float3 mean_emission_factor(const Draw& draw, Int triangles, Mask active) {
  // The estimate can miss a small bright spot, so every triangle gets at least this.
  constexpr float least = 1e-3f;
  return emission_factor(draw, triangles, {1.0f / 3, 1.0f / 3}, {{0.7f, 0.0f}, {0.0f, 0.7f}}, active) + splat(least);
}

// Writes the emitters of the triangles from `first` on, at most one vector of them.
void describe(const Draw& draw, int instance, int first, std::span<Emitter> to) {
  const Mask active = first_lanes(static_cast<int>(to.size()));
  const Int triangles = active & (lane_index() + first);
  const WorldTriangle world(draw, ManyTriangles(*draw.mesh, triangles)[0]);
  const Color& emissive = draw.material->material.emissive;
  Float3 radiance = broadcast(emissive);
  const int traits = traits_of(draw);
  if ((traits & Emitter::varying) != 0) radiance = radiance * mean_emission_factor(draw, triangles, active);

  std::array<std::array<float, lanes>, 10> values;
  store(world.first, values, 0);
  store(world.first + world.to_second, values, 0, 3);
  store(world.first + world.to_third, values, 0, 6);
  store(0.5f * dot(world.face, normalize(world.face)) * mean(radiance), values[9].data());
  for (int i = 0; i < count(active); ++i) {
    const auto corner = [&](int at) { return Xyz{values[at][i], values[at + 1][i], values[at + 2][i]}; };
    to[i] = {corner(0), instance, corner(3), first + i, corner(6), values[9][i], {emissive.r, emissive.g, emissive.b},
             traits};
  }
}

}  // namespace

std::vector<Emitter> find_emitters(const DrawTable& draws, std::span<const int> instances) {
  // A limit bounds the time and the memory. BSDF sampling still finds the instances that are left out.
  constexpr std::size_t max_emitters = 1 << 21;
  std::vector<Emitter> emitters;
  for (const int instance : instances) {
    const std::size_t start = emitters.size(), count = draws[instance].mesh->triangle_count();
    if (start + count > max_emitters) continue;
    emitters.resize(start + count);
    for (std::size_t first = 0; first < count; first += lanes) {
      check_interrupt(first);
      describe(draws[instance], instance, static_cast<int>(first), std::span(emitters).subspan(start + first));
    }
  }
  return emitters;
}

Float3 emission_factor(const Draw& draw, Int triangles, const Barycentrics& weights,
                       const BarycentricDifferentials& footprint, Mask active) {
  const MaterialData& data = *draw.material;
  const ManyTriangles corners(*draw.mesh, triangles);
  const TrianglePoint point(*draw.mesh, corners, weights);
  const UvSets uv_sets{point.tex_coords(0, footprint), point.tex_coords(1, footprint)};
  MapValues<channel::Id> maps;
  if (data.material.emissive_map.texture) sample_textures(data.textures, uv_sets, 1, active, maps.values.data());
  Float opacity =
      data.has_alpha() ? saturate(point.color().w * read_alpha(data, uv_sets[data.alpha.uv_set], 1, active)) : 1.0f;
  if (data.material.alpha_mode == AlphaMode::mask)
    opacity = select(opacity * 1.000001f >= data.material.alpha_cutoff, 1.0f, 0.0f);
  return maps.triple(channel::emissive) * opacity;
}

TESSERA_SIMD_END
