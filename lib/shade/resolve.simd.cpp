#include "shade/resolve.simd.h"

#include <algorithm>
#include <array>
#include <bit>

#include "shade/hit.simd.h"
#include "shade/sampling.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// The reflectance of what is not metal, seen head-on: that of an index of refraction of 1.5.
constexpr float dielectric_specular = 0.04f;

// What the mesh gives at each sample, in the world.
struct MeshValues {
  Float depth;
  Mask from_behind;
  Float3 color;
  Float3 normal, tangent, bitangent;  // the last two only under a normal map
  std::array<TexCoords, 2> tex_coords;
};

// What the material's maps give, with 1 for those that it lacks.
struct MapValues {
  [[nodiscard]] TESSERA_INLINE Float3 triple(channel::Id first) const { return {values[first], values[first + 1], values[first + 2]}; }

  std::array<Float, channel::count> values;
};

TESSERA_INLINE Float3 broadcast(const Color& color) { return {color.r, color.g, color.b}; }

// A normal map's frame, from the directions in which the texture's u and v run over the triangle.
template <class Corners>
TESSERA_INLINE void derive_tangents(const Hit<Corners>& hit, int uv_set, MeshValues& mesh) {
  const auto [u, v] = hit.uv_slopes(uv_set);
  const Float winding = select(u.to_second * v.to_third < u.to_third * v.to_second, -1.0f, 1.0f);
  const Float3 right = (hit.to_second * v.to_third - hit.to_third * v.to_second) * winding;
  const Float3 up = (hit.to_second * u.to_third - hit.to_third * u.to_second) * winding;
  mesh.tangent = normalize(right - mesh.normal * dot(mesh.normal, right));
  mesh.bitangent = cross(mesh.normal, mesh.tangent);
  mesh.bitangent = select(dot(mesh.bitangent, up) < 0.0f, -mesh.bitangent, mesh.bitangent);
}

// Vectors whose length is zero or not finite.
TESSERA_INLINE Mask lack_direction(const Float3& v) { return ~(is_finite(dot(v, v)) & (dot(v, v) > least_length2)); }

template <class Corners>
TESSERA_INLINE void interpolate(const Draw& draw, const Corners& corners, const Rays& rays, const RaySpread& spread, bool lit, MeshValues& mesh) {
  const MaterialData& data = *draw.material;
  const Vertices::Layout& layout = draw.mesh->vertices().layout();
  const Hit hit(draw, corners, rays);
  mesh.depth = hit.depth;
  mesh.color = broadcast(data.material.base_color);
  if (layout.color != Vertices::absent) mesh.color = mesh.color * xyz(hit.attribute(layout.color));
  if (data.reads_uv_set[0]) mesh.tex_coords[0] = hit.tex_coords(0, spread);
  if (data.reads_uv_set[1]) mesh.tex_coords[1] = hit.tex_coords(1, spread);
  if (!lit) return;

  const Float handedness = draw.mirrored ? -1.0f : 1.0f;
  const Float3 front = hit.face * handedness;
  mesh.from_behind = dot(front, rays.direction) > 0.0f;
  const Float3 given = layout.has_normals ? transform_direction(draw.normal_to_world, hit.normal()) : front;
  mesh.normal = normalize(select(lack_direction(given), front, given));
  if (!data.material.normal_map.texture) return;

  if (layout.tangent == Vertices::absent) return derive_tangents(hit, data.material.normal_map.uv_set, mesh);
  const Quad tangent = hit.attribute(layout.tangent);
  mesh.tangent = normalize(transform_direction(draw.to_world, xyz(tangent)));
  mesh.bitangent = cross(mesh.normal, mesh.tangent) * select(tangent.w < 0.0f, -handedness, handedness);
}

template <int Words>
TESSERA_INLINE void read_layer(const Layer& layer, const MeshValues& mesh, Mask active, MapValues& maps) {
  const auto texel = sample<Words>(*layer.stack, mesh.tex_coords[layer.uv_set], active);
  for (int i = 0; i < 4 * Words; ++i) maps.values[layer.channels[i]] = texel[i];
}

TESSERA_INLINE void read_maps(const MaterialData& data, const MeshValues& mesh, Mask active, MapValues& maps) {
  for (Float& value : maps.values) value = 1.0f;
  for (const Layer& layer : data.layers) {
    if (layer.stack->mipmap().format().words == 1) {
      read_layer<1>(layer, mesh, active, maps);
    } else {
      read_layer<2>(layer, mesh, active, maps);
    }
  }
}

TESSERA_INLINE Float3 shading_normal(const Material& material, const MeshValues& mesh, const MapValues& maps) {
  Float3 normal = mesh.normal;
  if (material.normal_map.texture) {
    const Float3 tilt = maps.triple(channel::normal) * 2.0f - splat(1.0f);
    const Float3 bent = (mesh.tangent * tilt.x + mesh.bitangent * tilt.y) * material.normal_scale + normal * tilt.z;
    normal = select(lack_direction(bent), normal, normalize(bent));
  }
  return material.double_sided ? select(mesh.from_behind, -normal, normal) : normal;
}

// Fills the lanes of one instance in the vector at `at`. `leader` is one of them.
TESSERA_INLINE void resolve_instance(const Snapshot& snapshot, const SampleBatch& batch, int at, int leader, Mask active, GBuffer& gbuffer) {
  const Draw& draw = snapshot.draws[batch.instance[at + leader]];
  const Material& material = draw.material->material;
  const bool lit = !material.unlit && !snapshot.lighting.unlit;

  // Other lanes follow the leader, so that all they load exists.
  const int leading_triangle = batch.triangle[at + leader];
  const Int triangles = select(active, load(&batch.triangle[at]), leading_triangle);
  const Rays rays{load(batch.origin, at), load(batch.direction, at)};
  MeshValues mesh;
  if (all(triangles == leading_triangle)) {
    interpolate(draw, OneTriangle(*draw.mesh, leading_triangle), rays, batch.spread, lit, mesh);
  } else {
    interpolate(draw, ManyTriangles(*draw.mesh, triangles), rays, batch.spread, lit, mesh);
  }
  MapValues maps;
  read_maps(*draw.material, mesh, active, maps);

  const Float3 base = mesh.color * maps.triple(channel::base_color);
  store(active, mesh.depth, &gbuffer.depth[at]);
  if (!lit) {
    store(active, base, gbuffer.emission, at);
    store(active, Float(unlit_roughness), &gbuffer.roughness[at]);
    return;
  }
  const Float metallic = material.metallic * maps.values[channel::metallic];
  store(active, base * (1.0f - metallic), gbuffer.color, at);
  store(active, shading_normal(material, mesh, maps), gbuffer.normal, at);
  store(active, material.roughness * maps.values[channel::roughness], &gbuffer.roughness[at]);
  store(active, mix(splat(dielectric_specular), base, metallic), gbuffer.specular, at);
  store(active, broadcast(material.emissive) * maps.triple(channel::emissive), gbuffer.emission, at);
  store(active, mix(1.0f, maps.values[channel::occlusion], material.occlusion_strength), &gbuffer.occlusion[at]);
}

}  // namespace

void resolve(const Snapshot& snapshot, const SampleBatch& batch, GBuffer& gbuffer) {
  for (int at = 0; at < batch.count; at += lanes) {
    const Int instances = load(&batch.instance[at]);
    for (std::uint32_t pending = to_bits(instances != no_instance); pending != 0;) {
      const int leader = std::countr_zero(pending);
      const Mask active = instances == batch.instance[at + leader];
      resolve_instance(snapshot, batch, at, leader, active, gbuffer);
      pending &= ~to_bits(active);
    }
  }
}

TESSERA_SIMD_END
