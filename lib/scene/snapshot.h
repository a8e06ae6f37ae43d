// The constants of one frame: the camera, the lights and the effects, in plain types that the vector kernels can read.
// `take_snapshot` builds them once, and nothing changes them afterwards.
//
// "The world" here has the scene's axes but the camera at its origin. The move is made in doubles, so floats are
// enough afterwards, however far from the scene's origin the camera stands.
#pragma once

#include <tessera/image.h>

#include <cmath>
#include <optional>
#include <vector>

#include "core/batch.h"
#include "core/buffer.h"
#include "core/plain.h"
#include "scene/distortion.h"
#include "scene/draw_table.h"
#include "scene/prefilter.h"

namespace tessera {

// Clip space has four coordinates. x / w and y / w are pixels right of and below the frame's centre.
enum ClipRow { clip_x, clip_y, clip_w, clip_depth };

// The sizes of points and lines in pixels, or 0 in a scene that has none.
struct PointLineSizes {
  // How far they can reach beyond their vertices.
  [[nodiscard]] float reach() const { return 0.5f * (point > line ? point : line); }

  float point = 0, line = 0;
};

// Columns and rows of the frame, without the right and the bottom one.
struct Window {
  [[nodiscard]] Size size() const { return {right - left, bottom - top}; }

  int left, top, right, bottom;
};

// Between the pixels of a distorted picture and those of the pinhole that the rest of a `View` describes.
struct PixelDistortion {
  DistortionModel<float> model;
  Xy center, focal;
};

struct View {
  // Reversed depth: it grows towards the camera, and is linear across a triangle's picture. It is its own inverse.
  [[nodiscard]] float reversed_z(float depth) const { return perspective ? 1 / depth : -depth; }

  // In scene units; in a perspective view, at a depth of 1.
  [[nodiscard]] const Xyz& pixel_right() const {
    return perspective ? differentials.direction_dx : differentials.origin_dx;
  }
  [[nodiscard]] const Xyz& pixel_down() const {
    return perspective ? differentials.direction_dy : differentials.origin_dy;
  }
  [[nodiscard]] float pixel_size() const { return std::hypot(pixel_right()[0], pixel_right()[1], pixel_right()[2]); }

  Size size;
  int samples;  // in each pixel
  bool perspective;
  float near_depth, far_depth;        // the far one may be infinite
  Xyz axis;                           // of unit length: depth is measured along it
  Xyz origin, forward;                // the ray through the frame's centre
  CameraDifferentials differentials;  // every ray advances by one unit of depth for each length of its direction
  Matrix<4> to_clip;
  Window window;  // the tiles that are drawn
  std::optional<PixelDistortion> distortion{};
  PointLineSizes point_line_sizes{};
};

// A draw as it was when motion began, in the world of that camera.
struct PreviousDraw {
  const MeshData* mesh;  // with the same triangles
  Matrix<3> to_world;
};

struct PreviousFrame {
  View view;
  Buffer<PreviousDraw> draws;  // indexed as the `DrawTable`
};

// A point or spot light. Light culling loads it in quads.
struct PunctualLight {
  Xyz position;
  float range;
  Xyz axis;
  float outer_cosine;  // of the widest angle that gets light; -1 for a point light
  Xyz intensity;
  float inverse_range2;
  float cone_scale, cone_offset;  // from the cosine of the angle to the axis, to the fade between the two cones
};

// The environment, as a frame has it.
struct EnvironmentLight {
  const EquirectMap* equirect;
  const PrefilteredEnvironment* prefiltered;
  const EquirectDistribution* distribution;  // only for paths
  float strength;
  float cosine, sine;                   // of its rotation
  std::vector<EnvironmentSample> rays;  // in the world, for its shadows
};

// The triangles that shine, for paths to aim at.
struct AreaLights {
  std::vector<int> instances, triangles;
  std::vector<float> cdf;        // of their odds, from 0 to 1
  std::vector<float> area_pdfs;  // for each draw: the odds of each unit of its area
};

// Delta lights, which have no area. `for_each_light` visits them in the order of these members.
struct LightList {
  [[nodiscard]] std::size_t size() const { return directional.size() + punctual.size(); }
  [[nodiscard]] bool empty() const { return size() == 0; }
  void add(const DirectionalLight& light) { directional.push_back(light); }
  void add(const PunctualLight& light) { punctual.push_back(light); }
  void clear() { directional.clear(), punctual.clear(); }

  std::vector<DirectionalLight> directional;
  std::vector<PunctualLight> punctual;
};

struct Lighting {
  LightList lights;        // The scene's lights, and the suns that were extracted from the environment.
  LightList scene_lights;  // The same without those suns, for the path tracer, which samples the whole environment.
  std::optional<EnvironmentLight> environment;
  AreaLights area_lights;
  bool unlit;  // every material is drawn as unlit
};

struct ShadowCatcher {
  Xyz up;
  float height;
  Xyz center;  // of a ball around all that casts shadows
  float radius;
  std::vector<EnvironmentSample> environment;  // with the irradiance that each gives the ground
  float environment_irradiance;                // their sum
};

// What lies behind the scene, besides a colour.
struct SceneBackground {
  [[nodiscard]] bool any() const { return shows_environment || ground; }

  bool shows_environment;
  std::optional<ShadowCatcher> ground;
};

// What a frame asks of the shader. In `Mode::raster`, no light is traced.
struct Effects {
  [[nodiscard]] bool bounce() const { return reflections || refraction; }
  [[nodiscard]] bool traced() const { return shadows || environment_shadows || bounce() || paths; }

  bool shadows = false, environment_shadows = false, reflections = false, refraction = false, paths = false;
  bool glass = false;  // light passes it, by rays or from the picture behind
  bool blending = false;
  int bounces = 0;
  int texture_anisotropy = 1;
  float lod_bias = 0;  // of textures, in mip levels from 0 to 1: for a frame that will be scaled up
  float exposure = 1;
  float eye_distance = 0;  // from the tracer's origin, along the farthest axis: the tracer's rounding grows with it
};

// The radius is 0 for a pinhole.
struct Lens {
  float radius, focus;
};

// What a frame needs only for its colour.
struct Appearance {
  Lighting lighting{};
  SceneBackground background{};
  Lens lens{};
};

struct Snapshot : Appearance {
  [[nodiscard]] XyzDouble in_scene(const Xyz& point) const {
    return {eye[0] + point[0], eye[1] + point[1], eye[2] + point[2]};
  }

  View view{};
  XyzDouble eye{};  // in the scene
  Effects effects{};
  PreviousFrame previous{};  // only for motion
};

}  // namespace tessera
