#include "shade/resolve.simd.h"

#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "shade/contact.simd.h"
#include "shade/groups.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// A tangent frame, from the directions in which the texture's u and v run over the triangle.
template <class Corners>
TESSERA_INLINE void derive_tangents(const Hit<Corners>& hit, const MaterialData& data, MeshValues& mesh) {
  // The two edges stand in for a pixel's steps.
  const TexCoords uv =
      transformed(hit.tex_coords(data.tangent_uv_set, {{1.0f, 0.0f}, {0.0f, 1.0f}}), data.tangent_transform);
  const Float winding = select(uv.du_dx * uv.dv_dy < uv.du_dy * uv.dv_dx, -1.0f, 1.0f);
  const Float3 right = (hit.to_second * uv.dv_dy - hit.to_third * uv.dv_dx) * winding;
  const Float3 up = (hit.to_second * uv.du_dy - hit.to_third * uv.du_dx) * winding;
  mesh.tangent = normalize(right - mesh.normal * dot(mesh.normal, right));
  mesh.bitangent = cross(mesh.normal, mesh.tangent);
  mesh.bitangent = select(dot(mesh.bitangent, up) < 0.0f, -mesh.bitangent, mesh.bitangent);
}

template <class Corners>
TESSERA_INLINE void interpolate(const Effects& effects, const Draw& draw, const Corners& corners, bool lit, Lanes place,
                                Wave& wave, MeshValues& mesh) {
  const MaterialData& data = *draw.material;
  const Rays rays{load(wave.batch.origin, place.at), load(wave.batch.direction, place.at)};
  const Hit hit(draw, corners, rays);
  mesh.depth = hit.depth;
  mesh.color = hit.color();
  if (data.reads_uv_set[0] || data.reads_uv_set[1]) {
    const WeightChanges changes = hit.changes(footprint(wave.batch, place.at, hit.depth));
    if (data.reads_uv_set[0]) mesh.uv_sets[0] = hit.tex_coords(0, changes);
    if (data.reads_uv_set[1]) mesh.uv_sets[1] = hit.tex_coords(1, changes);
  }
  if (!lit && !(wave.batch.bounced && data.is_blended())) return;  // rays go on from those too

  const Orientation facing(draw, hit, rays.direction, effects.paths || (wave.batch.bounced && data.has_volume()));
  mesh.side = facing.side;
  mesh.normal = facing.normal;
  if (effects.traced())
    store_contact(effects, draw, hit, facing.front * facing.side, facing.scale * facing.side, place, wave);
  if (!data.needs_tangents) return;

  if (hit.layout.tangent == Vertices::absent) return derive_tangents(hit, data, mesh);
  const Float handedness = draw.mirrored ? -1.0f : 1.0f;
  const Quad tangent = hit.attribute(hit.layout.tangent);
  mesh.tangent = normalize(transform_direction(draw.to_world, xyz(tangent)));
  mesh.bitangent = cross(mesh.normal, mesh.tangent) * select(tangent.w < 0.0f, -handedness, handedness);
}

// The lanes of one vector that show one instance, on their way into the G-buffer.
class Group {
 public:
  TESSERA_INLINE void read_mesh(const Snapshot& snapshot, Wave& wave, const InstanceLanes& group) {
    const Draw& draw = snapshot.draws[group.instance];
    const Lanes place = group.place;
    draw_ = &draw;
    place_ = place;
    emits_ = !draw.material->material.unlit && !snapshot.lighting.unlit;
    lit_ = emits_ && (draw.mesh->is_surface() || draw.mesh->vertices().layout().has_normals);

    const Int triangles = group.triangles();
    if (all(triangles == group.leading_triangle)) {
      interpolate(snapshot.effects, draw, OneTriangle(*draw.mesh, group.leading_triangle), lit_, place, wave, mesh_);
    } else {
      interpolate(snapshot.effects, draw, ManyTriangles(*draw.mesh, triangles), lit_, place, wave, mesh_);
    }
  }

  TESSERA_INLINE void request_texels(float sharpening) {
    lookups_.request(*draw_->material, mesh_.uv_sets, place_.active, sharpening);
  }

  TESSERA_INLINE void apply_material(const Effects& effects, const AlbedoTable& table, Wave& wave) const {
    const MaterialData& data = *draw_->material;
    const Material& material = data.material;
    const auto [at, active] = place_;
    MapValues<channel::Id> maps;
    if (effects.texture_anisotropy == 1) {
      lookups_.receive(data, maps);
      if (effects.sharpening > 0) {
        for (Float& value : maps.values) value = saturate(value);
      }
    } else {
      read_layers(data.layers, mesh_.uv_sets, effects.texture_anisotropy, active, maps.values.data());
    }

    GBuffer& gbuffer = wave.gbuffer;
    const Float3 base = base_color_of(material, mesh_.color, maps);
    Float3 emission = broadcast(material.emissive) * maps.triple(channel::emissive);
    store(active, mesh_.depth, &gbuffer.depth[at]);
    if (effects.blending) store(active, alpha(effects), &gbuffer.alpha[at]);
    if (!lit_) {
      store(active, emits_ ? base + emission : base, gbuffer.emission, at);
      store(active, Float(unlit_roughness), &gbuffer.roughness[at]);
      return;
    }

    if (effects.paths && !material.double_sided) emission = emission * max(mesh_.side, 0.0f);
    store(active, mix(1.0f, maps[channel::occlusion], material.occlusion_strength), &gbuffer.occlusion[at]);
    const Float roughness = material.roughness * maps[channel::roughness];
    const Substance substance{
        .base = base,
        .emission = emission,
        .normal = mesh_.shading_normal(material.normal_map, maps.triple(channel::normal), material.normal_scale),
        .metallic = material.metallic * maps[channel::metallic],
        .roughness = roughness,
        .transmission = material.transmission * maps[channel::transmission],
        .thickness = material.thickness,
        .metal = base,
        .dielectric = broadcast(data.dielectric_specular),
        .dielectric_grazing = material.specular,
        .lobe_roughness = roughness,
        .uncovered = 1.0f};
    if (data.extended) [[unlikely]]
      return store_extended(substance, {effects, *draw_, mesh_, place_}, wave);
    store_substance(substance, {effects, *draw_, mesh_, place_}, table, wave);
  }

 private:
  [[nodiscard]] TESSERA_INLINE Float alpha(const Effects& effects) const {
    const MaterialData& data = *draw_->material;
    if (!data.is_blended()) return 1.0f;
    return saturate(mesh_.color.w *
                    read_alpha(data, mesh_.uv_sets[data.alpha.uv_set], effects.texture_anisotropy, place_.active));
  }

  MeshValues mesh_;
  MapLookups lookups_;
  Lanes place_;
  const Draw* draw_;
  bool lit_, emits_;
};

// Each step is a loop of its own. That gives texels time to arrive, and lets the processor overlap several groups.
[[gnu::noinline]] void finish(std::span<Group> groups, const Snapshot& snapshot, Wave& wave) {
  const Effects effects = snapshot.effects;
  if (effects.texture_anisotropy == 1) {
    for (Group& group : groups) group.request_texels(effects.sharpening);
  }
  const AlbedoTable& table = AlbedoTable::of_facets();
  for (const Group& group : groups) group.apply_material(effects, table, wave);
}

}  // namespace

void resolve(const Snapshot& snapshot, Wave& wave) {
  // This many groups wait for their texels at once. More hide more of the delay, and take more of the first cache.
  constexpr int in_flight = 8;
  std::array<Group, in_flight> groups;
  std::size_t waiting = 0;
  const SampleBatch& batch = wave.batch;
  wave.layers.where = {};
  wave.contacts.has_glass = false;
  for (int at = 0; at < batch.count; at += lanes) {
    for (InstanceLanes group(batch, at); group.next();) {
      groups[waiting++].read_mesh(snapshot, wave, group);
      if (waiting == in_flight) finish({groups.data(), std::exchange(waiting, 0)}, snapshot, wave);
    }
  }
  finish({groups.data(), waiting}, snapshot, wave);
}

TESSERA_SIMD_END
