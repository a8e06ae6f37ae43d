#pragma once

#include <tessera/handle.h>

#include <limits>
#include <string>

namespace tessera {

/// Linear light, with sRGB's primaries.
struct Color {
  float r = 0, g = 0, b = 0;

  friend bool operator==(const Color&, const Color&) = default;
};

/// From a mesh's texture coordinates to a texture's: scaled, then turned, then moved, as in KHR_texture_transform.
struct UvTransform {
  float offset_u = 0, offset_v = 0;  ///< In widths and heights of the texture.
  float rotation = 0;                ///< Degrees. Coordinates turn counter-clockwise, so the picture turns clockwise.
  float scale_u = 1, scale_v = 1;

  friend bool operator==(const UvTransform&, const UvTransform&) = default;
};

/// A material's use of a texture. The default uses none.
struct Map {
  TextureId texture{};
  int uv_set = 0;           ///< 0 or 1: the mesh's `uv0` or `uv1`. A mesh without that set reads (0, 0).
  UvTransform transform{};  ///< Finite.
};

enum class AlphaMode {
  opaque,  ///< Alpha is ignored.
  mask,    ///< The surface has a hole wherever alpha is below `alpha_cutoff`.
  blend,   ///< Alpha is the share of what lies behind that the surface hides. No order is needed.
};

/// glTF 2.0's metallic-roughness material, with its KHR_materials extensions. Each map multiplies its factor.
struct Material {
  Color base_color{1, 1, 1};     ///< Each at least 0; above 1 reflects more light than arrives.
  float alpha = 1;               ///< 0 to 1.
  float metallic = 0;            ///< 0 to 1.
  float roughness = 0.5f;        ///< 0 to 1, perceptual: GGX's alpha is its square.
  Color emissive{};              ///< Radiance, at least 0, and with no upper limit.
  float normal_scale = 1;        ///< Finite. It multiplies the x and y of `normal_map`.
  float occlusion_strength = 1;  ///< 0 to 1.
  float ior = 1.5f;              ///< The index of refraction, at least 0. It also sets how much a non-metal reflects.

  /// 0 to 1: the share of a non-metal's colour that is light passing through.
  float transmission = 0;
  /// At least 0, in the mesh's units. With 0, light passes straight through a thin wall. With more, the mesh is a
  /// closed volume about this thick, which bends and absorbs light.
  float thickness = 0;
  Color attenuation_color{1, 1, 1};  ///< Each 0 to 1: what is left of white after `attenuation_distance` in the volume.
  float attenuation_distance = std::numeric_limits<float>::infinity();  ///< Above 0, in scene units.

  float specular = 1;             ///< 0 to 1: a factor on all that a non-metal reflects as gloss.
  Color specular_color{1, 1, 1};  ///< Each at least 0: a factor on what it reflects head-on.

  float clearcoat = 0;               ///< 0 to 1: how much of the surface has a layer of varnish.
  float clearcoat_roughness = 0;     ///< 0 to 1.
  float clearcoat_normal_scale = 1;  ///< As `normal_scale`.

  Color sheen_color{};        ///< Each 0 to 1: the light that fibres, as of velvet, catch at a glancing angle.
  float sheen_roughness = 0;  ///< 0 to 1.

  float anisotropy = 0;           ///< 0 to 1: how far highlights are stretched, as on brushed metal.
  float anisotropy_rotation = 0;  ///< Degrees from the tangent to the direction of the stretch, counter-clockwise.

  float iridescence = 0;         ///< 0 to 1: how much of the surface has a thin film, as of oil.
  float iridescence_ior = 1.3f;  ///< At least 1.
  /// Nanometres, at least 0, where `iridescence_thickness_map` is 0 and 1. With no map, the second counts.
  float iridescence_thickness_min = 100, iridescence_thickness_max = 400;

  Map base_color_map{};             ///< sRGB colour, and linear alpha.
  Map metallic_roughness_map{};     ///< Roughness in green, metallic in blue.
  Map normal_map{};                 ///< In tangent space: red points right in the picture, and green up.
  Map occlusion_map{};              ///< In red. It darkens the environment's light only.
  Map emissive_map{};               ///< sRGB.
  Map transmission_map{};           ///< In red.
  Map thickness_map{};              ///< In green. Only `Mode::raster` reads it: rays measure a volume themselves.
  Map specular_map{};               ///< In alpha.
  Map specular_color_map{};         ///< sRGB.
  Map clearcoat_map{};              ///< In red.
  Map clearcoat_roughness_map{};    ///< In green.
  Map clearcoat_normal_map{};       ///< As `normal_map`, which does not bend the coat.
  Map sheen_color_map{};            ///< sRGB.
  Map sheen_roughness_map{};        ///< In alpha.
  Map anisotropy_map{};             ///< A direction in red and green, as in `normal_map`, and the strength in blue.
  Map iridescence_map{};            ///< In red.
  Map iridescence_thickness_map{};  ///< In green.

  AlphaMode alpha_mode = AlphaMode::opaque;
  float alpha_cutoff = 0.5f;  ///< At least 0.
  bool double_sided = false;  ///< If not, back faces are not drawn.
  bool unlit = false;         ///< The base colour comes out as it is: no light, exposure or tone mapping.
  std::string name{};
};

}  // namespace tessera
