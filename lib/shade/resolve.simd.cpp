#include "shade/resolve.simd.h"

#include <algorithm>
#include <array>
#include <bit>
#include <span>
#include <utility>

#include "shade/contact.simd.h"
#include "shade/hit.simd.h"
#include "shade/maps.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// What the mesh gives at each sample, in the world.
struct MeshValues {
  Float depth;
  Float3 color;
  Float3 normal, tangent, bitangent;  // the last two only under a normal map
  std::array<TexCoords, 2> uv_sets;
  Float side;  // -1 where a ray meets a back face, and else 1
};

// A normal map's frame, from the directions in which the texture's u and v run over the triangle.
template <class Corners>
TESSERA_INLINE void derive_tangents(const Hit<Corners>& hit, const MaterialData& data, MeshValues& mesh) {
  // The two edges stand in for a pixel's steps.
  const TexCoords uv =
      transformed(hit.tex_coords(data.material.normal_map.uv_set, {{1.0f, 0.0f}, {0.0f, 1.0f}}), data.normal_transform);
  const Float winding = select(uv.du_dx * uv.dv_dy < uv.du_dy * uv.dv_dx, -1.0f, 1.0f);
  const Float3 right = (hit.to_second * uv.dv_dy - hit.to_third * uv.dv_dx) * winding;
  const Float3 up = (hit.to_second * uv.du_dy - hit.to_third * uv.du_dx) * winding;
  mesh.tangent = normalize(right - mesh.normal * dot(mesh.normal, right));
  mesh.bitangent = cross(mesh.normal, mesh.tangent);
  mesh.bitangent = select(dot(mesh.bitangent, up) < 0.0f, -mesh.bitangent, mesh.bitangent);
}

// Vectors whose length is zero or not finite.
TESSERA_INLINE Mask lack_direction(const Float3& v) { return ~(is_finite(dot(v, v)) & (dot(v, v) > least_length2)); }

template <class Corners>
TESSERA_INLINE void interpolate(const Effects& effects, const Draw& draw, const Corners& corners, bool lit, Lanes place,
                                Wave& wave, MeshValues& mesh) {
  const MaterialData& data = *draw.material;
  const Rays rays{load(wave.batch.origin, place.at), load(wave.batch.direction, place.at)};
  const Hit hit(draw, corners, rays);
  mesh.depth = hit.depth;
  mesh.color = broadcast(data.material.base_color) * xyz(hit.color());
  if (!data.layers.empty()) {
    const WeightChanges changes = hit.changes(footprint(wave.batch, place.at, hit.depth));
    if (data.reads_uv_set[0]) mesh.uv_sets[0] = hit.tex_coords(0, changes);
    if (data.reads_uv_set[1]) mesh.uv_sets[1] = hit.tex_coords(1, changes);
  }
  if (!lit) return;

  const Float3 given = hit.layout.has_normals
                           ? transform_direction(draw.normal_to_world, xyz(hit.weights.value(hit.normals)))
                           : splat(0.0f);
  const Float handedness = draw.mirrored ? -1.0f : 1.0f;
  const bool surface = draw.mesh->is_surface();
  const Float3 front = surface ? hit.face * handedness : select(lack_direction(given), -rays.direction, given);
  const bool shows_back = data.material.double_sided || !surface || (wave.batch.bounced && data.has_volume());
  mesh.side = shows_back ? select(dot(front, rays.direction) > 0.0f, -1.0f, 1.0f) : 1.0f;
  const Mask flat = lack_direction(given);
  const Float3 chosen = select(flat, front, given);
  const Float inverse_length = inverse_sqrt(dot(chosen, chosen) + least_length2);
  mesh.normal = chosen * inverse_length;
  if (effects.any())
    store_contact(effects, draw, hit, front * mesh.side, mesh.side * select(flat, 0.0f, inverse_length), place, wave);
  if (!data.material.normal_map.texture) return;

  if (hit.layout.tangent == Vertices::absent) return derive_tangents(hit, data, mesh);
  const Quad tangent = hit.attribute(hit.layout.tangent);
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
  return normal * mesh.side;
}

// The lanes of one vector that show one instance, on their way into the G-buffer.
class Group {
 public:
  // `leader` is one of the active lanes.
  TESSERA_INLINE void read_mesh(const Snapshot& snapshot, Wave& wave, Lanes place, int leader) {
    const SampleBatch& batch = wave.batch;
    const Draw& draw = snapshot.draws[batch.instance[place.at + leader]];
    data_ = draw.material;
    place_ = place;
    emits_ = !data_->material.unlit && !snapshot.lighting.unlit;
    lit_ = emits_ && (draw.mesh->is_surface() || draw.mesh->vertices().layout().has_normals);

    // Other lanes follow the leader, so that all they load exists.
    const int leading_triangle = batch.triangle[place.at + leader];
    const Int triangles = select(place.active, load(&batch.triangle[place.at]), leading_triangle);
    if (all(triangles == leading_triangle)) {
      interpolate(snapshot.effects, draw, OneTriangle(*draw.mesh, leading_triangle), lit_, place, wave, mesh_);
    } else {
      interpolate(snapshot.effects, draw, ManyTriangles(*draw.mesh, triangles), lit_, place, wave, mesh_);
    }
  }

  TESSERA_INLINE void request_texels() { lookups_.request(*data_, mesh_.uv_sets, place_.active); }

  TESSERA_INLINE void apply_material(bool refraction, Wave& wave) const {
    const MapValues maps = lookups_.receive(*data_);
    const Material& material = data_->material;
    const Float3 base = mesh_.color * maps.triple(channel::base_color);
    const auto [at, active] = place_;
    GBuffer& gbuffer = wave.gbuffer;
    store(active, mesh_.depth, &gbuffer.depth[at]);
    if (!lit_) {
      store(active, emits_ ? base + emission(maps) : base, gbuffer.emission, at);
      store(active, Float(unlit_roughness), &gbuffer.roughness[at]);
      return;
    }
    const Float metallic = material.metallic * maps[channel::metallic];
    Float diffuse = 1.0f - metallic;
    if (refraction) {
      const Float clear = diffuse * material.transmission * maps[channel::transmission];
      store_glass(base, clear, wave.contacts);
      diffuse = diffuse - clear;
    }
    store(active, base * diffuse, gbuffer.color, at);
    store(active, shading_normal(material, mesh_, maps), gbuffer.normal, at);
    store(active, material.roughness * maps[channel::roughness], &gbuffer.roughness[at]);
    store(active, mix(splat(data_->dielectric_specular), base, metallic), gbuffer.specular, at);
    store(active, emission(maps), gbuffer.emission, at);
    store(active, mix(1.0f, maps[channel::occlusion], material.occlusion_strength), &gbuffer.occlusion[at]);
  }

 private:
  [[nodiscard]] TESSERA_INLINE Float3 emission(const MapValues& maps) const {
    return broadcast(data_->material.emissive) * maps.triple(channel::emissive);
  }

  // A volume tints light once, where it enters.
  TESSERA_INLINE void store_glass(const Float3& base, Float clear, Contacts& contacts) const {
    const auto [at, active] = place_;
    const Int side =
        data_->has_volume() ? select(mesh_.side < 0.0f, Int(inside_volume), Int(outside_volume)) : Int(thin_wall);
    store(active, select(side == inside_volume, splat(1.0f), base) * clear, contacts.transmitted, at);
    if (!data_->is_glass()) return;
    contacts.has_glass = true;
    store(active, side, &contacts.side[at]);
    store(active, Float(data_->material.ior), &contacts.ior[at]);
    store(active, broadcast(data_->absorption), contacts.absorption, at);
  }

  MeshValues mesh_;
  MapLookups lookups_;
  Lanes place_;
  const MaterialData* data_;
  bool lit_, emits_;
};

// Each step is a loop of its own. That gives texels time to arrive, and lets the processor overlap several groups.
[[gnu::noinline]] void finish(std::span<Group> groups, bool refraction, Wave& wave) {
  for (Group& group : groups) group.request_texels();
  for (const Group& group : groups) group.apply_material(refraction, wave);
}

}  // namespace

void resolve(const Snapshot& snapshot, Wave& wave) {
  // This many groups wait for their texels at once. More hide more of the delay, and take more of the first cache.
  constexpr int in_flight = 8;
  std::array<Group, in_flight> groups;
  std::size_t waiting = 0;
  const SampleBatch& batch = wave.batch;
  const bool refraction = snapshot.effects.refraction;
  wave.contacts.has_glass = false;
  for (int at = 0; at < batch.count; at += lanes) {
    const Int instances = load(&batch.instance[at]);
    for (std::uint32_t pending = to_bits(instances != no_instance); pending != 0;) {
      const int leader = std::countr_zero(pending);
      const Mask active = instances == batch.instance[at + leader];
      pending &= ~to_bits(active);
      groups[waiting++].read_mesh(snapshot, wave, {at, active}, leader);
      if (waiting == in_flight) finish({groups.data(), std::exchange(waiting, 0)}, refraction, wave);
    }
  }
  finish({groups.data(), waiting}, refraction, wave);
}

TESSERA_SIMD_END
