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
  float offset_u = 0, offset_v = 0;
  float rotation = 0;  ///< Degrees. Coordinates turn counter-clockwise, so the picture turns clockwise.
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
};

/// glTF 2.0's metallic-roughness material. Each map multiplies its factor.
struct Material {
  Color base_color{1, 1, 1};     ///< Each at least 0; above 1 reflects more light than arrives.
  float alpha = 1;               ///< 0 to 1.
  float metallic = 0;            ///< 0 to 1.
  float roughness = 0.5f;        ///< 0 to 1, perceptual: GGX's alpha is its square.
  Color emissive{};              ///< Radiance, at least 0. At exposure 1 with no tone mapping, 1 is white.
  float normal_scale = 1;        ///< Multiplies the x and y of `normal_map`.
  float occlusion_strength = 1;  ///< 0 to 1.
  float ior = 1.5f;              ///< The index of refraction, at least 0. It also sets how much a non-metal reflects.

  /// 0 to 1: the share of a non-metal's colour that is light passing through. `Mode::raster` ignores it.
  float transmission = 0;
  /// At least 0, in the mesh's units. With 0, light passes straight through a thin wall. With more, the mesh is a
  /// closed volume about this thick, which bends and absorbs light.
  float thickness = 0;
  Color attenuation_color{1, 1, 1};  ///< Each 0 to 1: what is left of white after `attenuation_distance` in the volume.
  float attenuation_distance = std::numeric_limits<float>::infinity();  ///< Above 0, in scene units.

  Map base_color_map{};          ///< sRGB colour, and linear alpha.
  Map metallic_roughness_map{};  ///< Roughness in green, metallic in blue.
  Map normal_map{};              ///< In tangent space: red points right in the picture, and green up.
  Map occlusion_map{};           ///< In red. It darkens the environment's light only.
  Map emissive_map{};            ///< sRGB.
  Map transmission_map{};        ///< In red.

  AlphaMode alpha_mode = AlphaMode::opaque;
  float alpha_cutoff = 0.5f;  ///< At least 0.
  bool double_sided = false;  ///< If not, back faces are not drawn.
  bool unlit = false;         ///< The base colour comes out as it is: no light, exposure or tone mapping.
  std::string name{};
};

}  // namespace tessera
