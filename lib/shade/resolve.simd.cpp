#include "shade/resolve.simd.h"

#include <algorithm>
#include <array>
#include <bit>
#include <span>
#include <utility>

#include "shade/hit.simd.h"
#include "shade/sampling.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// The reflectance of what is not metal, seen head-on: that of an index of refraction of 1.5.
constexpr float dielectric_specular = 0.04f;

// What the mesh gives at each sample, in the world.
struct MeshValues {
  Float depth;
  Float3 color;
  Float3 normal, tangent, bitangent;  // the last two only under a normal map
  std::array<TexCoords, 2> uv_sets;
  Mask from_behind;
};

// What the material's maps give, with 1 for those that it lacks.
struct MapValues {
  [[nodiscard]] TESSERA_INLINE Float3 triple(channel::Id first) const {
    return {values[first], values[first + 1], values[first + 2]};
  }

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
TESSERA_INLINE void interpolate(const Draw& draw, const Corners& corners, const Rays& rays, const RaySpread& spread,
                                bool lit, MeshValues& mesh) {
  const MaterialData& data = *draw.material;
  const Vertices::Layout& layout = draw.mesh->vertices().layout();
  const Hit hit(draw, corners, rays);
  mesh.depth = hit.depth;
  mesh.color = broadcast(data.material.base_color);
  if (layout.color != Vertices::absent) mesh.color = mesh.color * xyz(hit.attribute(layout.color));
  if (data.reads_uv_set[0]) mesh.uv_sets[0] = hit.tex_coords(0, spread);
  if (data.reads_uv_set[1]) mesh.uv_sets[1] = hit.tex_coords(1, spread);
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

TESSERA_INLINE Float3 shading_normal(const Material& material, const MeshValues& mesh, const MapValues& maps) {
  Float3 normal = mesh.normal;
  if (material.normal_map.texture) {
    const Float3 tilt = maps.triple(channel::normal) * 2.0f - splat(1.0f);
    const Float3 bent = (mesh.tangent * tilt.x + mesh.bitangent * tilt.y) * material.normal_scale + normal * tilt.z;
    normal = select(lack_direction(bent), normal, normalize(bent));
  }
  return material.double_sided ? select(mesh.from_behind, -normal, normal) : normal;
}

// The lanes of one vector that show one instance, on their way into the G-buffer.
class Group {
 public:
  // `leader` is one of the `active` lanes of the vector at `at`.
  TESSERA_INLINE void read_mesh(const Snapshot& snapshot, const SampleBatch& batch, int at, int leader, Mask active) {
    const Draw& draw = snapshot.draws[batch.instance[at + leader]];
    data_ = draw.material;
    at_ = at;
    active_ = active;
    lit_ = !data_->material.unlit && !snapshot.lighting.unlit;

    // Other lanes follow the leader, so that all they load exists.
    const int leading_triangle = batch.triangle[at + leader];
    const Int triangles = select(active, load(&batch.triangle[at]), leading_triangle);
    const Rays rays{load(batch.origin, at), load(batch.direction, at)};
    if (all(triangles == leading_triangle)) {
      interpolate(draw, OneTriangle(*draw.mesh, leading_triangle), rays, batch.spread, lit_, mesh_);
    } else {
      interpolate(draw, ManyTriangles(*draw.mesh, triangles), rays, batch.spread, lit_, mesh_);
    }
  }

  TESSERA_INLINE void request_texels() {
    for (Lookup* lookup = lookups_.data(); const Layer& layer : data_->layers) {
      if (layer.stack->mipmap().format().words == 1) {
        request<1>(layer, *lookup++);
      } else {
        request<2>(layer, *lookup++);
      }
    }
  }

  TESSERA_INLINE void apply_material(GBuffer& gbuffer) const {
    MapValues maps;
    for (Float& value : maps.values) value = 1.0f;
    for (const Lookup* lookup = lookups_.data(); const Layer& layer : data_->layers) {
      if (layer.stack->mipmap().format().words == 1) {
        receive<1>(layer, *lookup++, maps);
      } else {
        receive<2>(layer, *lookup++, maps);
      }
    }

    const Material& material = data_->material;
    const Float3 base = mesh_.color * maps.triple(channel::base_color);
    store(active_, mesh_.depth, &gbuffer.depth[at_]);
    if (!lit_) {
      store(active_, base, gbuffer.emission, at_);
      store(active_, Float(unlit_roughness), &gbuffer.roughness[at_]);
      return;
    }
    const Float metallic = material.metallic * maps.values[channel::metallic];
    store(active_, base * (1.0f - metallic), gbuffer.color, at_);
    store(active_, shading_normal(material, mesh_, maps), gbuffer.normal, at_);
    store(active_, material.roughness * maps.values[channel::roughness], &gbuffer.roughness[at_]);
    store(active_, mix(splat(dielectric_specular), base, metallic), gbuffer.specular, at_);
    store(active_, broadcast(material.emissive) * maps.triple(channel::emissive), gbuffer.emission, at_);
    store(active_, mix(1.0f, maps.values[channel::occlusion], material.occlusion_strength), &gbuffer.occlusion[at_]);
  }

 private:
  template <int Words>
  TESSERA_INLINE void request(const Layer& layer, Lookup& lookup) const {
    lookup.locate<Words>(*layer.stack, mesh_.uv_sets[layer.uv_set], active_);
    lookup.prefetch<Words>(*layer.stack);
  }

  template <int Words>
  TESSERA_INLINE static void receive(const Layer& layer, const Lookup& lookup, MapValues& maps) {
    const auto texel = lookup.filter<Words>(*layer.stack);
    for (int i = 0; i < 4 * Words; ++i) maps.values[layer.channels[i]] = texel[i];
  }

  MeshValues mesh_;
  std::array<Lookup, map_count> lookups_;
  Mask active_;
  const MaterialData* data_;
  int at_;
  bool lit_;
};

// Each step is a loop of its own. That gives texels time to arrive, and lets the processor overlap several groups.
[[gnu::noinline]] void finish(std::span<Group> groups, GBuffer& gbuffer) {
  for (Group& group : groups) group.request_texels();
  for (const Group& group : groups) group.apply_material(gbuffer);
}

}  // namespace

void resolve(const Snapshot& snapshot, const SampleBatch& batch, GBuffer& gbuffer) {
  // This many groups wait for their texels at once. More hide more of the delay, and take more of the first cache.
  constexpr int in_flight = 8;
  std::array<Group, in_flight> groups;
  std::size_t waiting = 0;
  for (int at = 0; at < batch.count; at += lanes) {
    const Int instances = load(&batch.instance[at]);
    for (std::uint32_t pending = to_bits(instances != no_instance); pending != 0;) {
      const int leader = std::countr_zero(pending);
      const Mask active = instances == batch.instance[at + leader];
      pending &= ~to_bits(active);
      groups[waiting++].read_mesh(snapshot, batch, at, leader, active);
      if (waiting == in_flight) finish({groups.data(), std::exchange(waiting, 0)}, gbuffer);
    }
  }
  finish({groups.data(), waiting}, gbuffer);
}

TESSERA_SIMD_END
