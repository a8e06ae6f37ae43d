#include "shade/geometry/attributes.simd.h"

#include "shade/geometry/instance_lanes.simd.h"
#include "shade/geometry/tangent_frame.simd.h"

TESSERA_SIMD_BEGIN
namespace {

TESSERA_INLINE void store(Mask where, const Float2& value, PerSample2& to, int at) {
  store(where, value.x, &to[0][at]);
  store(where, value.y, &to[1][at]);
}

// Projects a point of a mesh to pixel coordinates. It is not inlined, so that both ends of a motion vector are rounded
// alike, and a static surface has a motion of exactly 0.
[[gnu::noinline]] Float2 pixel_of(const ViewConstants& view, const PreviousDraw& draw, Int triangles,
                                  const Barycentrics& weights) {
  return project(view, transform_point(draw.to_world, xyz(weights.value(ManyTriangles(*draw.mesh, triangles)[0]))));
}

TESSERA_INLINE Float3 shading_normal_of(const Draw& draw, const Hit<ManyTriangles>& hit, const Orientation& facing,
                                        const MapValues<channel::Id>& maps) {
  const MaterialData& data = *draw.material;
  if (!data.normals.is_usable()) return facing.normal * facing.side;
  MeshAttributes mesh;
  mesh.normal = facing.normal;
  mesh.side = facing.side;
  set_tangents(draw, hit, mesh);
  return mesh.shading_normal(data.normals, maps.triple(channel::normal), data.material.normal_scale);
}

// The left and right edges of a panorama meet, so horizontal motion takes the shorter way round.
TESSERA_INLINE Float across_seam(const ViewConstants& view, Float motion) {
  const auto width = static_cast<float>(view.size.width);
  return view.is_panorama() ? motion - width * floor(motion / width + 0.5f) : motion;
}

void resolve_group_attributes(const Snapshot& snapshot, const Draw& draw, const SampleBatch& batch,
                              const InstanceLanes& group, WantedAttributes wanted, Attributes& attributes) {
  const auto [at, active] = group.subset;
  const Rays rays{load(batch.origin, at), load(batch.direction, at)};
  const ManyTriangles corners(*draw.mesh, group.triangles());
  const Hit hit(draw, corners, rays);
  const Orientation facing(draw, hit, rays.direction, wanted.back_faces);
  const BarycentricDifferentials derivatives = hit.differentials(footprint(batch, at, hit.depth));
  const TexCoords uv = hit.tex_coords(0, derivatives);
  store(active, hit.position, attributes.position, at);
  store(active, facing.normal * facing.side, attributes.normal, at);
  Float2 output_uv{uv.u, uv.v};
  if (hit.layout.has_output_uv) {
    const Float4 sets = hit.attribute(hit.layout.uv1);
    output_uv = {sets.z, sets.w};
  }
  store(active, output_uv, attributes.uv, at);
  store(active, project(snapshot.view, rays.origin + rays.direction), attributes.pixel, at);

  if (wanted.motion) {
    const Float2 now = pixel_of(snapshot.view, {draw.mesh, draw.to_world}, group.triangles(), hit.weights);
    PreviousDraw before = snapshot.previous.draws[group.instance];
    if (draw.source_triangles != nullptr) before.mesh = draw.mesh;  // A level of detail has its own triangles.
    const Float2 then = pixel_of(snapshot.previous.view, before, group.triangles(), hit.weights);
    store(active, Float2{across_seam(snapshot.view, now.x - then.x), now.y - then.y}, attributes.motion, at);
  }
  if (wanted.material) {
    const Material& material = draw.material->material;
    MapValues<channel::Id> maps;
    sample_textures(draw.material->textures, {uv, hit.tex_coords(1, derivatives)}, wanted.texture_anisotropy, active,
                    maps.values.data());
    store(active, base_color_of(material, hit.color(), maps), attributes.base_color, at);
    store(active, material.roughness * maps[channel::roughness], &attributes.roughness[at]);
    store(active, material.metallic * maps[channel::metallic], &attributes.metallic[at]);
    if (wanted.shading_normal) store(active, shading_normal_of(draw, hit, facing, maps), attributes.shading_normal, at);
  }
}

}  // namespace

void resolve_attributes(const Snapshot& snapshot, const DrawTable& draws, const SampleBatch& batch,
                        WantedAttributes wanted, Attributes& attributes) {
  for (int at = 0; at < batch.count; at += lanes) {
    for (InstanceLanes group(batch, at); group.next();)
      resolve_group_attributes(snapshot, draws[group.instance], batch, group, wanted, attributes);
  }
}

TESSERA_SIMD_END
