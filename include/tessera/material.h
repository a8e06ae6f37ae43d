// Physically based (PBR) materials, in glTF's metallic-roughness model.
#pragma once

#include <tessera/handle.h>

#include <limits>
#include <string>

namespace tessera {

/// Linear RGB, with sRGB's primaries.
struct Color {
  float r = 0, g = 0, b = 0;

  friend bool operator==(const Color&, const Color&) = default;
};

/// A transform of texture coordinates, as in KHR_texture_transform: scale, then rotation, then offset.
struct UvTransform {
  float offset_u = 0, offset_v = 0;  ///< In UV units: 1 is the texture's width or height.
  float rotation = 0;                ///< Degrees. Coordinates rotate counter-clockwise, so the image rotates clockwise.
  float scale_u = 1, scale_v = 1;

  friend bool operator==(const UvTransform&, const UvTransform&) = default;
};

/// A material's texture slot. The default has no texture.
struct Map {
  TextureId texture{};
  int uv_set = 0;           ///< 0 or 1: the mesh's `uv0` or `uv1`. A mesh without that set reads (0, 0).
  UvTransform transform{};  ///< All values must be finite.
};

enum class AlphaMode {
  opaque,  ///< Alpha is ignored.
  mask,    ///< Alpha test: the surface is discarded wherever alpha is below `alpha_cutoff`.
  blend,   ///< Order-independent alpha blending: alpha is the surface's opacity.
};

/// glTF 2.0's metallic-roughness material, with its KHR_materials extensions. Each map multiplies its factor.
struct Material {
  Color base_color{1, 1, 1};     ///< Each at least 0. Above 1, the surface reflects more light than it receives.
  float alpha = 1;               ///< 0 to 1.
  float metallic = 0;            ///< 0 to 1.
  float roughness = 0.5f;        ///< Perceptual roughness, 0 to 1. GGX's alpha is its square.
  Color emissive{};              ///< Emitted radiance: at least 0, with no upper limit.
  float normal_scale = 1;        ///< Finite. Scales the x and y of the normals in `normal_map`.
  float occlusion_strength = 1;  ///< 0 to 1: the strength of the ambient occlusion in `occlusion_map`.
  float ior = 1.5f;              ///< Index of refraction, at least 0, where 0 means infinity. It also sets f0.

  /// 0 to 1: the fraction of a dielectric's diffuse reflection that is replaced by specular transmission.
  float transmission = 0;
  /// At least 0, in object-space units. With 0, the surface is thin-walled and does not refract. Above 0, the mesh
  /// bounds a closed volume of about this thickness, which refracts and absorbs light.
  float thickness = 0;
  Color attenuation_color{1, 1, 1};  ///< Each 0 to 1: the volume's transmittance over `attenuation_distance`.
  float attenuation_distance = std::numeric_limits<float>::infinity();  ///< Above 0, in scene units.

  float specular = 1;             ///< 0 to 1: scales all of a dielectric's specular reflection.
  Color specular_color{1, 1, 1};  ///< Each at least 0: scales a dielectric's reflectance at normal incidence (f0).

  float clearcoat = 0;               ///< 0 to 1: the strength of the clear coat layer.
  float clearcoat_roughness = 0;     ///< 0 to 1.
  float clearcoat_normal_scale = 1;  ///< As `normal_scale`.

  Color sheen_color{};        ///< Each 0 to 1: the colour of the sheen lobe, for cloth such as velvet.
  float sheen_roughness = 0;  ///< 0 to 1.

  float anisotropy = 0;           ///< 0 to 1: the strength of specular anisotropy, as on brushed metal.
  float anisotropy_rotation = 0;  ///< Degrees counter-clockwise from the tangent to the direction of anisotropy.

  float iridescence = 0;         ///< 0 to 1: the strength of thin-film interference, as on oil.
  float iridescence_ior = 1.3f;  ///< The thin film's index of refraction, at least 1.
  /// The film's thickness in nanometres, at least 0, where `iridescence_thickness_map` is 0 and 1. Without a map, the
  /// maximum is used.
  float iridescence_thickness_min = 100, iridescence_thickness_max = 400;

  Map base_color_map{};             ///< sRGB colour, and linear alpha.
  Map metallic_roughness_map{};     ///< Roughness in green, metallic in blue.
  Map normal_map{};                 ///< Tangent space, OpenGL convention: red points right in the image, green up.
  Map occlusion_map{};              ///< Ambient occlusion, in red. It darkens only the environment light.
  Map emissive_map{};               ///< sRGB.
  Map transmission_map{};           ///< In red.
  Map thickness_map{};              ///< In green. Only `Mode::raster` reads it; rays measure the true thickness.
  Map specular_map{};               ///< In alpha.
  Map specular_color_map{};         ///< sRGB.
  Map clearcoat_map{};              ///< In red.
  Map clearcoat_roughness_map{};    ///< In green.
  Map clearcoat_normal_map{};       ///< The clear coat's normals. `normal_map` does not affect the coat.
  Map sheen_color_map{};            ///< sRGB.
  Map sheen_roughness_map{};        ///< In alpha.
  Map anisotropy_map{};             ///< A tangent-space direction in red and green, and the strength in blue.
  Map iridescence_map{};            ///< In red.
  Map iridescence_thickness_map{};  ///< In green.

  AlphaMode alpha_mode = AlphaMode::opaque;
  float alpha_cutoff = 0.5f;  ///< At least 0.
  bool double_sided = false;  ///< If false, back faces are culled.
  bool unlit = false;         ///< If true, outputs the base colour without lighting, exposure or tone mapping.
  std::string name{};
  /// If false, the specular lobe lacks the light that scatters more than once between microfacets, as in many OpenGL
  /// renderers. Rough metals are then darker, and so is the diffuse colour of a partly metallic surface.
  bool multiple_scattering = true;
  bool uses_vertex_colors = true;  ///< If false, a mesh's vertex colours multiply only alpha, and not the base colour.

  /// At least 0: the chromatic dispersion of a volume, as 20 divided by its Abbe number. Crown glass has 0.33, and
  /// polycarbonate 0.63.
  float dispersion = 0;

  /// 0 to 1: the fraction of the diffuse light that leaves on the far side of the surface, as in a leaf or a lampshade.
  float diffuse_transmission = 0;
  Color diffuse_transmission_color{1, 1, 1};  ///< Each 0 to 1. It takes the place of the base colour for that light.
  Map diffuse_transmission_map{};             ///< In alpha.
  Map diffuse_transmission_color_map{};       ///< sRGB.
};

}  // namespace tessera
