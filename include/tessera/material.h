#pragma once

#include <tessera/handle.h>

#include <string>

namespace tessera {

/// Linear light, with sRGB's primaries.
struct Color {
  float r = 0, g = 0, b = 0;

  friend bool operator==(const Color&, const Color&) = default;
};

/// A material's use of a texture. The default uses none.
struct Map {
  TextureId texture{};
  int uv_set = 0;  ///< 0 or 1: the mesh's `uv0` or `uv1`. A mesh without that set reads (0, 0).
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

  Map base_color_map{};          ///< sRGB colour, and linear alpha.
  Map metallic_roughness_map{};  ///< Roughness in green, metallic in blue.
  Map normal_map{};              ///< In tangent space: red points right in the picture, and green up.
  Map occlusion_map{};           ///< In red. It darkens the environment's light only.
  Map emissive_map{};            ///< sRGB.

  AlphaMode alpha_mode = AlphaMode::opaque;
  float alpha_cutoff = 0.5f;  ///< At least 0.
  bool double_sided = false;  ///< If not, back faces are not drawn.
  bool unlit = false;         ///< The base colour comes out as it is: no light, exposure or tone mapping.
  std::string name{};
};

}  // namespace tessera
