// The shaders of the OpenGL baseline. Attributes have the layout of `Vertices`, and the camera is at the origin.
#pragma once

namespace tessera::bench::gl {

constexpr int max_lights = 80;  // for one instance

constexpr const char* vertex_shader = R"(
layout(location = 0) in vec4 position_u;
layout(location = 1) in vec4 normal_v;
layout(location = 2) in vec4 tangent;
uniform mat4 to_clip, to_world;
uniform mat3 normal_to_world;
invariant gl_Position;
out vec3 P, N; out vec2 UV; out vec4 T;
void main() {
  gl_Position = to_clip * vec4(position_u.xyz, 1);
  P = (to_world * vec4(position_u.xyz, 1)).xyz;
  N = normal_to_world * normal_v.xyz;
  T = vec4(mat3(to_world) * tangent.xyz, tangent.w);
  UV = vec2(position_u.w, normal_v.w);
})";

// The BRDF is that of glTF 2.0, appendix B. It does not conserve energy, which saves the baseline some work.
constexpr const char* fragment_shader = R"(
precision highp float;
in vec3 P, N; in vec2 UV; in vec4 T;
uniform highp sampler2D base_map, metal_rough_map, normal_map, emissive_map;
uniform vec4 base_factor, factors;  // metallic, roughness, alpha cutoff, normal scale
uniform vec3 emissive;
uniform int light_count;
uniform vec4 light_vector[LIGHTS], light_radiance[LIGHTS];  // directional lights first; radiance.w = 1 / range^2
out vec4 color;
const float PI = 3.14159265;
vec3 brdf_times_cosine(vec3 n, vec3 v, vec3 l, vec3 diffuse, vec3 f0, float a2) {
  vec3 h = normalize(l + v);
  float nl = max(dot(n, l), 0.), nv = abs(dot(n, v)) + 1e-5, nh = max(dot(n, h), 0.), x = 1. - abs(dot(v, h));
  vec3 F = f0 + (1. - f0) * (x * x) * (x * x) * x;
  float d = nh * nh * (a2 - 1.) + 1.;
  float V = .5 / (nl * sqrt(nv * nv * (1. - a2) + a2) + nv * sqrt(nl * nl * (1. - a2) + a2));
  return nl * ((1. - F) * diffuse / PI + F * V * a2 / (PI * d * d));
}
vec3 shading_normal() {
#if NORMALS
  vec3 n = normalize(N);
#else
  vec3 n = normalize(cross(dFdx(P), dFdy(P))) * (gl_FrontFacing ? 1. : -1.);
#endif
#if NORMAL_MAP
#if TANGENTS
  vec3 t = normalize(T.xyz), b = cross(n, t) * T.w;
#else
  vec2 dx = dFdx(UV), dy = dFdy(UV);
  float winding = sign(dx.x * dy.y - dy.x * dx.y);
  vec3 right = (dFdx(P) * dy.y - dFdy(P) * dx.y) * winding, up = (dFdx(P) * dy.x - dFdy(P) * dx.x) * winding;
  vec3 t = normalize(right - n * dot(n, right)), b = cross(n, t) * sign(dot(cross(n, t), up));
#endif
  vec3 m = (texture(normal_map, UV).xyz * 2. - 1.) * vec3(factors.ww, 1);
  n = normalize(t * m.x + b * m.y + n * m.z);
#endif
  return gl_FrontFacing ? n : -n;
}
void main() {
  color = base_factor;
#if BASE_MAP
  color *= texture(base_map, UV);
#endif
#if MASK
  if (color.a < factors.z) discard;
#endif
#if SHADED
  vec2 mr = factors.xy;
  vec3 n = shading_normal(), v = -normalize(P), sum = emissive;
#if METAL_ROUGH_MAP
  mr *= texture(metal_rough_map, UV).bg;
#endif
#if EMISSIVE_MAP
  sum *= texture(emissive_map, UV).rgb;
#endif
  float a = max(mr.y * mr.y, .002);
  vec3 diffuse = color.rgb * (1. - mr.x), f0 = mix(vec3(.04), color.rgb, mr.x);
  for (int i = 0; i < DIRECTIONAL_LIGHTS; ++i)
    sum += light_radiance[i].rgb * brdf_times_cosine(n, v, light_vector[i].xyz, diffuse, f0, a * a);
#if POINT_LIGHTS
  for (int i = DIRECTIONAL_LIGHTS; i < light_count; ++i) {
    vec3 l = light_vector[i].xyz - P;
    float d2 = dot(l, l), r2 = d2 * light_radiance[i].w, falloff = (1. - r2 * r2) / d2;
    if (r2 < 1.)
      sum += light_radiance[i].rgb * falloff * brdf_times_cosine(n, v, l * inversesqrt(d2), diffuse, f0, a * a);
  }
#endif
  color = vec4(sum, 1);
#endif
})";

}  // namespace tessera::bench::gl
