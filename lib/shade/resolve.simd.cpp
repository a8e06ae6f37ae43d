#include "shade/resolve.simd.h"

#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "shade/geometry/instance_lanes.simd.h"
#include "shade/geometry/surface_interaction.simd.h"
#include "shade/geometry/tangent_frame.simd.h"

TESSERA_SIMD_BEGIN
namespace {

template <class Corners>
TESSERA_INLINE void interpolate(const Effects& effects, const Draw& draw, const Corners& corners,
                                const WorldTriangle& world_triangle, bool lit, LaneSubset subset, Wavefront& wavefront,
                                MeshAttributes& mesh) {
  const MaterialData& data = *draw.material;
  const Rays rays{load(wavefront.batch.origin, subset.at), load(wavefront.batch.direction, subset.at)};
  const Hit hit(draw, corners, world_triangle, rays);
  mesh.depth = hit.depth;
  mesh.color = hit.color();
  if (data.reads_uv_set[0] || data.reads_uv_set[1]) {
    const BarycentricDifferentials derivatives = hit.differentials(footprint(wavefront.batch, subset.at, hit.depth));
    if (data.reads_uv_set[0]) mesh.uv_sets[0] = hit.tex_coords(0, derivatives);
    if (data.reads_uv_set[1]) mesh.uv_sets[1] = hit.tex_coords(1, derivatives);
  }
  // A secondary ray continues through a blended surface even if it is unlit, and needs the surface interaction for
  // that.
  if (!lit && !(wavefront.batch.secondary && data.is_blended())) return;

  const Orientation facing(draw, hit, rays.direction,
                           effects.paths || (wavefront.batch.secondary && data.has_volume()));
  mesh.side = facing.side;
  mesh.normal = facing.normal;
  if (effects.traced())
    store_interaction(effects, draw, hit, facing.front * facing.side, facing.scale * facing.side, subset, wavefront);
  if (data.needs_tangents) set_tangents(draw, hit, mesh);
}

// A cache of one triangle. A large triangle fills many consecutive vectors, and is transformed to world space only once
// for them.
struct LastTriangle {
  std::pair<int, int> ids{no_instance, 0};
  WorldTriangle world_triangle{};
};

// The lanes of one vector that hit one instance, with their state between the stages of `resolve_groups`.
class ResolveGroup {
 public:
  TESSERA_INLINE void start(const Snapshot& snapshot, const Draw& draw, const InstanceLanes& group) {
    draw_ = &draw;
    subset_ = group.subset;
    emits_ = !draw.material->material.unlit && !snapshot.lighting.unlit;
    lit_ = emits_ && (draw.mesh->is_surface() || draw.mesh->vertices().has_nonzero_normal());

    const Int triangles = group.triangles();
    ids_ = {group.instance, group.leading_triangle};
    if (all(triangles == group.leading_triangle)) {
      triangles_ = Triangles::one;
    } else if (float4s_per_vector > 1 && few_.choose(group.all_triangles(), subset_.active, group.leading_triangle)) {
      triangles_ = Triangles::few;
    } else {
      triangles_ = Triangles::many;
      first_indices_.set(triangles * 3);
      for (const std::uint32_t index : first_indices_.at) __builtin_prefetch(draw.mesh->indices().data() + index + 1);
    }
  }

  TESSERA_INLINE void find_corners() {
    if (triangles_ == Triangles::one) {
      one_ = {*draw_->mesh, ids_.second};
    } else if (float4s_per_vector > 1 && triangles_ == Triangles::few) {
      few_.find_corners(*draw_->mesh);
    } else {
      many_ = {*draw_->mesh, first_indices_};
      many_.prefetch();
    }
  }

  TESSERA_INLINE void read_mesh(const Effects& effects, LastTriangle& last, Wavefront& wavefront) {
    if (triangles_ == Triangles::one) {
      if (std::exchange(last.ids, ids_) != ids_) last.world_triangle = {*draw_, one_[0]};
      interpolate(effects, *draw_, one_, last.world_triangle, lit_, subset_, wavefront, mesh_);
    } else if (float4s_per_vector > 1 && triangles_ == Triangles::few) {
      interpolate(effects, *draw_, few_, WorldTriangle(*draw_, few_[0]), lit_, subset_, wavefront, mesh_);
    } else {
      interpolate(effects, *draw_, many_, WorldTriangle(*draw_, many_[0]), lit_, subset_, wavefront, mesh_);
    }
  }

  TESSERA_INLINE void request_texels(float lod_bias) {
    lookups_.request(*draw_->material, mesh_.uv_sets, subset_.active, lod_bias);
  }

  TESSERA_INLINE void read_material(const Effects& effects, Wavefront& wavefront) {
    const MaterialData& data = *draw_->material;
    const Material& material = data.material;
    const auto [at, active] = subset_;
    MapValues<channel::Id> maps;
    if (effects.texture_anisotropy == 1) {
      lookups_.receive(data, maps);
      if (effects.lod_bias > 0) {
        for (Float& value : maps.values) value = saturate(value);
      }
    } else {
      sample_textures(data.textures, mesh_.uv_sets, effects.texture_anisotropy, active, maps.values.data());
    }

    GBuffer& gbuffer = wavefront.gbuffer;
    const Float3 base = base_color_of(material, mesh_.color, maps);
    Float3 emission = broadcast(material.emissive) * maps.triple(channel::emissive);
    store(active, mesh_.depth, &gbuffer.depth[at]);
    if (effects.blending) store(active, alpha(effects), &gbuffer.alpha[at]);
    if (!lit_) {
      store(active, emits_ ? base * dimming(effects) + emission : base, gbuffer.emission, at);
      store(active, Float(unlit_roughness), &gbuffer.roughness[at]);
      return;
    }

    if (effects.paths && !material.double_sided) emission = emission * max(mesh_.side, 0.0f);
    store(active, emission, gbuffer.emission, at);
    store(active, mix(1.0f, maps[channel::occlusion], material.occlusion_strength), &gbuffer.occlusion[at]);
    base_color_ = base;
    normal_ = mesh_.shading_normal(data.normals, maps.triple(channel::normal), material.normal_scale);
    metallic_ = material.metallic * maps[channel::metallic];
    roughness_ = material.roughness * maps[channel::roughness];
    transmission_ = material.transmission * maps[channel::transmission];
  }

  // Constant ambient light depends on no direction and casts no shadow, so it joins the emission. Glass lets it pass.
  TESSERA_INLINE void add_ambient(const Effects& effects, const Xyz& ambient, GBuffer& gbuffer) const {
    if (!lit_) return;
    const auto [at, active] = subset_;
    const Float reflected = effects.glass ? 1.0f - transmission_ * (1.0f - metallic_) : 1.0f;
    const Float3 light = broadcast(ambient) * base_color_ * (reflected * load(&gbuffer.occlusion[at]));
    store(active, load(gbuffer.emission, at) + light, gbuffer.emission, at);
  }

  TESSERA_INLINE void locate_albedo(const Wavefront& wavefront) {
    if (lit_) {
      const Float3 direction = load(wavefront.batch.direction, subset_.at);
      albedo_coords_ = {-dot(normal_, direction) * inverse_length(direction), roughness_};
    }
  }

  TESSERA_INLINE void write_gbuffer(const Effects& effects, const AlbedoTable& table, Wavefront& wavefront) const {
    if (!lit_) return;
    if (draw_->material->extended) [[unlikely]]
      return store_extended_gbuffer(params(), {effects, *draw_, mesh_, subset_}, wavefront);
    store_gbuffer(params(), table.at(albedo_coords_), {effects, *draw_, mesh_, subset_}, wavefront);
  }

 private:
  [[nodiscard]] TESSERA_INLINE MaterialParams params() const {
    const MaterialData& data = *draw_->material;
    return {.base_color = base_color_,
            .normal = normal_,
            .metallic = metallic_,
            .roughness = roughness_,
            .transmission = transmission_,
            .thickness = data.material.thickness,
            .metal_f0 = base_color_,
            .dielectric_f0 = broadcast(data.dielectric_f0),
            .dielectric_f90 = data.material.specular,
            .layer_transmittance = 1.0f,
            .translucency = 0.0f};
  }

  // Returns the factor that makes plain white points and lines grey, so that they show on white.
  [[nodiscard]] TESSERA_INLINE float dimming(const Effects& effects) const {
    constexpr float lightest = 0.55f;
    const auto [red, green, blue] = draw_->material->material.base_color;
    if (!effects.eye_dome_lighting || !has_one_color(*draw_->material, *draw_->mesh)) return 1;
    return lightest / std::max(std::min({red, green, blue}), lightest);
  }

  [[nodiscard]] TESSERA_INLINE Float alpha(const Effects& effects) const {
    const MaterialData& data = *draw_->material;
    if (!data.is_blended()) return 1.0f;
    return saturate(mesh_.color.w *
                    read_alpha(data, mesh_.uv_sets[data.alpha.uv_set], effects.texture_anisotropy, subset_.active));
  }

  std::pair<int, int> ids_;  // The instance, and the triangle of the first active lane.
  Offsets first_indices_;
  OneTriangle one_;
  FewTriangles few_;
  ManyTriangles many_;
  MeshAttributes mesh_;
  MapLookups lookups_;
  Float3 base_color_, normal_;
  Float metallic_, roughness_, transmission_;
  AlbedoTable::Coords albedo_coords_;
  LaneSubset subset_;
  const Draw* draw_;
  enum class Triangles { one, few, many } triangles_;
  bool lit_, emits_;
};

// Each stage is a short loop over all groups. That hides the latency of prefetches, and lets the processor overlap the
// long dependency chains of several groups.
[[gnu::noinline]] void resolve_groups(std::span<ResolveGroup> groups, const Snapshot& snapshot, const Effects effects,
                                      Wavefront& wavefront) {
  LastTriangle last;
  for (ResolveGroup& group : groups) group.find_corners();
  for (ResolveGroup& group : groups) group.read_mesh(effects, last, wavefront);
  if (effects.texture_anisotropy == 1) {
    for (ResolveGroup& group : groups) group.request_texels(effects.lod_bias);
  }
  const AlbedoTable& table = AlbedoTable::ggx();
  for (ResolveGroup& group : groups) group.read_material(effects, wavefront);
  if (const std::optional<Xyz>& ambient = snapshot.lighting.ambient; ambient && !effects.paths) {
    for (const ResolveGroup& group : groups) group.add_ambient(effects, *ambient, wavefront.gbuffer);
  }
  for (ResolveGroup& group : groups) group.locate_albedo(wavefront);
  for (const ResolveGroup& group : groups) group.write_gbuffer(effects, table, wavefront);
}

}  // namespace

void resolve(const Snapshot& snapshot, const DrawTable& draws, Wavefront& wavefront, bool is_seen_directly) {
  Effects effects = snapshot.effects;
  if (!is_seen_directly && effects.supersampling > 1) effects.texture_anisotropy = 1;
  // The number of groups in flight. More groups hide more memory latency, and take more of the L1 cache.
  constexpr int in_flight = std::clamp(128 / lanes, 8, 16);
  std::array<ResolveGroup, in_flight> groups;
  std::size_t waiting = 0;
  const SampleBatch& batch = wavefront.batch;
  wavefront.layers.present = {};
  wavefront.interactions.has_glass = wavefront.interactions.has_dispersion = false;
  for (int at = 0; at < batch.count; at += lanes) {
    for (InstanceLanes group(batch, at); group.next();) {
      groups[waiting++].start(snapshot, draws[group.instance], group);
      if (waiting == in_flight)
        resolve_groups({groups.data(), std::exchange(waiting, 0)}, snapshot, effects, wavefront);
    }
  }
  resolve_groups({groups.data(), waiting}, snapshot, effects, wavefront);
}

TESSERA_SIMD_END
