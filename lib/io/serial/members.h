// Lists the members of the structs that are serialised one member at a time. A structured binding must name every
// member, so a struct that gains one stops compiling here.
#pragma once

#include <tuple>

#include "scene/objects.h"

namespace tessera::serial {

#define TESSERA_MEMBERS(Type, ...)      \
  inline auto members_of(Type& value) { \
    auto& [__VA_ARGS__] = value;        \
    return std::tie(__VA_ARGS__);       \
  }

// NOLINTBEGIN(bugprone-macro-parentheses)
TESSERA_MEMBERS(Size, width, height)
TESSERA_MEMBERS(Rgba8, r, g, b, a)
TESSERA_MEMBERS(Color, r, g, b)
TESSERA_MEMBERS(Sampler, wrap_u, wrap_v, magnify, minify, mip)
TESSERA_MEMBERS(TextureData, image, sampler, stand_in)
TESSERA_MEMBERS(UvTransform, offset_u, offset_v, rotation, scale_u, scale_v)
TESSERA_MEMBERS(Map, texture, uv_set, transform)
TESSERA_MEMBERS(Material, base_color, alpha, metallic, roughness, emissive, normal_scale, occlusion_strength, ior,
                transmission, thickness, attenuation_color, attenuation_distance, specular, specular_color, clearcoat,
                clearcoat_roughness, clearcoat_normal_scale, sheen_color, sheen_roughness, anisotropy,
                anisotropy_rotation, iridescence, iridescence_ior, film_min, film_max, base_color_map,
                metallic_roughness_map, normal_map, occlusion_map, emissive_map, transmission_map, thickness_map,
                specular_map, specular_color_map, clearcoat_map, clearcoat_roughness_map, clearcoat_normal_map,
                sheen_color_map, sheen_roughness_map, anisotropy_map, iridescence_map, film_map, alpha_mode,
                alpha_cutoff, double_sided, unlit, name, multiple_scattering, uses_vertex_colors, dispersion,
                diffuse_transmission, diffuse_transmission_color, diffuse_transmission_map,
                diffuse_transmission_color_map)
TESSERA_MEMBERS(MeshArrays, positions, indices, normals, tangents, uv0, uv1, colors, topology)
TESSERA_MEMBERS(MeshData::Smoothing, source, crease_angle)
TESSERA_MEMBERS(Instance, mesh, material, transform, visible, name, label, casts_shadows, receives_shadows)
TESSERA_MEMBERS(Attenuation, constant, linear, quadratic)
TESSERA_MEMBERS(Light, type, color, intensity, position, direction, range, inner_angle, outer_angle, name,
                casts_shadows, attenuation, shadows_start_at_position, radius, angular_diameter)
TESSERA_MEMBERS(Distortion, k1, k2, p1, p2, k3, k4, k5, k6)
TESSERA_MEMBERS(Intrinsics, fx, fy, cx, cy, distortion)
TESSERA_MEMBERS(NamedCamera, name, camera)

TESSERA_MEMBERS(Object, pose, label, visible, name)
TESSERA_MEMBERS(ObjectData, object, contents, cameras)
TESSERA_MEMBERS(ObjectContents, instances, lights, meshes, materials, textures, rigs)
TESSERA_MEMBERS(InstancePart, object, transform, label, visible)
TESSERA_MEMBERS(LightPart, object, position, direction, intensity)

TESSERA_MEMBERS(Animation, name, duration)
TESSERA_MEMBERS(Track, node, property, interpolation, times, values)
TESSERA_MEMBERS(Rig, nodes, order, skins, clips)
TESSERA_MEMBERS(Rig::Node, parent, matrix, translation, rotation, scale, weights)
TESSERA_MEMBERS(Rig::Skin, joints, inverse_binds)
TESSERA_MEMBERS(Rig::Clip, animation, tracks)
TESSERA_MEMBERS(RigBinding, rig, root, attachments, deformed, lights, cameras)
TESSERA_MEMBERS(RigBinding::Attachment, node, instance, offset)
TESSERA_MEMBERS(RigBinding::DeformedMesh, node, skin, mesh, deformer, skinned_instances)
TESSERA_MEMBERS(Deformer, mesh, base, targets, influences, used_joints, tangent_generator)
TESSERA_MEMBERS(Deformer::Shape, positions, normals, tangents, uv0, uv1, colors)
TESSERA_MEMBERS(Deformer::Influences, joints, weights)
// NOLINTEND(bugprone-macro-parentheses)

#undef TESSERA_MEMBERS

inline auto members_of(Camera& camera) { return detail::Access::members(camera); }
inline auto members_of(TangentGenerator& generator) { return detail::Access::members(generator); }
inline auto members_of(Transform& transform) { return std::tie(transform.matrix()); }
inline auto members_of(decltype(Rig::Node::rotation)& rotation) { return std::tie(rotation.coeffs()); }

template <class First, class Second>
auto members_of(std::pair<First, Second>& pair) {
  return std::tie(pair.first, pair.second);
}

// Returns a value for reading into.
template <class T>
T blank() {
  if constexpr (std::is_same_v<T, NamedCamera>) {
    return {"", Camera::perspective(Transform::Identity())};
  } else if constexpr (std::is_same_v<T, TangentGenerator>) {
    return {0, std::nullopt};
  } else {
    return T{};
  }
}

}  // namespace tessera::serial
