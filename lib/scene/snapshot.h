// The constants of one frame: the camera, the lights and the effects, in plain types that the vector kernels can read.
// `take_snapshot` builds them once, and nothing changes them afterwards.
//
// "World space" here is camera-relative: it has the scene's axes, and the camera at its origin. The translation is done
// in doubles, so floats are precise enough afterwards, however far the camera is from the scene's origin.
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
#include "scene/interleaved_pattern.h"
#include "scene/lights.h"
#include "scene/prefilter.h"

namespace tessera {

struct EquirectDistribution;

// The rows of a clip-space matrix. x / w and y / w are in pixels, to the right of and below the frame's centre.
enum ClipRow { clip_x, clip_y, clip_w, clip_depth };

// The sizes of points and lines in pixels, or 0 in a scene that has none.
struct PointLineSizes {
  // Returns how many pixels a point or a line can extend beyond its vertices.
  [[nodiscard]] float reach() const { return 0.5f * (point > line ? point : line); }

  float point = 0, line = 0;
};

// A rectangle of the frame's pixels. `right` and `bottom` are exclusive.
struct Window {
  [[nodiscard]] Size size() const { return {right - left, bottom - top}; }
  [[nodiscard]] Window grown(int by) const { return {left - by, top - by, right + by, bottom + by}; }

  int left, top, right, bottom;
};

// A lens that bends straight lines: a distorted pinhole, a fisheye or a panorama.
struct PixelDistortion {
  LensModel<float> model;
  Xy center, focal;          // In pixels.
  Xyz right, down, forward;  // The camera's axes in world space.
};

// The camera of one frame.
struct ViewConstants {
  // Converts depth to reversed Z, which grows towards the camera and is linear in screen space across a triangle. The
  // function is its own inverse.
  [[nodiscard]] float reversed_z(float depth) const { return perspective ? 1 / depth : -depth; }

  // These return the extent of a pixel in scene units. In a perspective view, it is measured at a depth of 1.
  [[nodiscard]] const Xyz& pixel_right() const {
    return perspective ? differentials.direction_dx : differentials.origin_dx;
  }
  [[nodiscard]] const Xyz& pixel_down() const {
    return perspective ? differentials.direction_dy : differentials.origin_dy;
  }
  [[nodiscard]] float pixel_size() const { return std::hypot(pixel_right()[0], pixel_right()[1], pixel_right()[2]); }

  // True if depth is the distance from the eye, and is not measured along `axis`.
  [[nodiscard]] bool measures_range() const {
    return distortion && distortion->model.mapping != LensMapping::perspective;
  }
  [[nodiscard]] bool is_panorama() const {
    return distortion && distortion->model.mapping == LensMapping::equirectangular;
  }

  Size size;
  int samples;                        // Samples per pixel.
  bool perspective;                   // True if all rays start at the eye, as in every view but an orthographic one.
  float near_depth, far_depth;        // `far_depth` may be infinite.
  Xyz axis;                           // The unit view direction, along which depth is measured.
  Xyz origin, forward;                // The ray through the frame's centre.
  CameraDifferentials differentials;  // Ray directions are scaled so that the ray parameter equals depth.
  Matrix<4> to_clip;
  Window window;  // The tiles whose surfaces are found.
  // If this is set, it replaces `forward` and `to_clip`, which describe a pinhole with the same focal lengths.
  std::optional<PixelDistortion> distortion{};
  PointLineSizes point_line_sizes{};
  bool has_center_samples = true;  // With MSAA, AOVs and interleaved rays need the centre of each pixel too.
  float lod_pixels = 0;            // The greatest error of a level of detail, or 0 if meshes are drawn exactly.
};

// A draw in the previous frame, for motion vectors. Its world space is relative to the previous camera.
struct PreviousDraw {
  const MeshData* mesh;  // The mesh has the same triangles as the current one.
  Matrix<3> to_world;
};

// The camera and the draws from which motion vectors are measured.
struct PreviousFrame {
  ViewConstants view;
  Buffer<PreviousDraw> draws;  // Indexed like the `DrawTable`.
};

// The rotation between world space and a space in which the world's up direction is +Y.
struct EnvironmentTilt {
  Matrix<3> to_world, from_world;
};

// The environment light of one frame, for image-based lighting (IBL).
struct EnvironmentLight {
  const EquirectMap* equirect;
  const PrefilteredEnvironment* prefiltered;
  const EquirectDistribution* distribution;  // Set only for the path tracer.
  float strength;
  float cosine, sine;                     // The cosine and sine of the rotation about the map's +Y.
  std::vector<EnvironmentSample> rays;    // The world-space directions of environment shadow rays.
  std::optional<EnvironmentTilt> tilt{};  // Not set if up is +Y.
  std::vector<EnvironmentSample>
      interleaved_rays{};  // The directions that the pixels of the pattern divide among them.
};

struct Lighting {
  LightList lights;        // The scene's lights, and the suns that were extracted from the environment.
  LightList scene_lights;  // The same without those suns, for the path tracer, which samples the whole environment.
  std::optional<EnvironmentLight> environment;
  std::optional<Xyz> ambient;           // The radiance of the constant ambient light, unless it is black.
  std::vector<int> emissive_instances;  // Set only for the path tracer.
  bool unlit;                           // If true, every material is drawn as unlit.
};

// The ground plane, which shows only the shadows that fall on it.
struct ShadowCatcher {
  Xyz up;
  float height;
  Xyz center, half_size;                         // The bounding box of all shadow casters.
  std::vector<EnvironmentSample> environment{};  // Each sample has the irradiance that it gives the ground.
  float environment_irradiance = 0;              // The sum of those irradiances.
  float ambient_irradiance = 0;                  // The irradiance that nothing shadows.
  bool has_soft_lights = false;
  float strength = 1;

  // These are 0 unless the shadow is a contact shadow.
  float contact_range = 0;  // The length of the rays in the directions of `environment`.
  float fade_pixels = 0;    // The distance from the frame's border at which shadows reach their full strength.
};

// The parts of the background other than its constant colour.
struct SceneBackground {
  [[nodiscard]] bool any() const { return shows_environment || ground; }
  [[nodiscard]] bool has_ground_signal() const { return ground && !ground->environment.empty(); }

  bool shows_environment;
  std::optional<ShadowCatcher> ground;
  std::optional<EnvironmentLight> skybox{};  // If set, it is shown in place of the environment light.
};

// The shading features that a frame enables. In `Mode::raster`, no light is traced.
struct Effects {
  [[nodiscard]] bool has_secondary_rays() const { return reflections || refraction; }
  [[nodiscard]] bool has_surface_signals() const { return environment_shadows || has_secondary_rays(); }
  [[nodiscard]] bool traced() const { return shadows || has_surface_signals() || paths; }
  [[nodiscard]] float pixel_fraction() const { return 1 / static_cast<float>(supersampling * supersampling); }

  bool shadows = false, environment_shadows = false, reflections = false, refraction = false, paths = false;
  bool glass = false;  // True if glass transmits light, by rays or by screen-space transmission.
  bool blending = false;
  bool eye_dome_lighting = false;
  bool antialiased_shadows = false;  // With MSAA, the edges of the lights' shadows are supersampled.
  int bounces = 0;
  float reflection_cutoff = 0;
  InterleavedPattern pattern{};
  // A square of this many pixels on a side becomes one pixel of the picture, so its pixels divide their rays among
  // them.
  int supersampling = 1;
  int texture_anisotropy = 1;
  float lod_bias = 0;  // The texture LOD bias of a reduced-resolution frame: 0 to 1 mip levels sharper.
  float exposure = 1;
  // The eye's distance from the tracer's origin, in the maximum norm. The tracer's rounding error grows with it.
  float eye_distance = 0;
};

// A thin lens, for depth of field: the aperture radius, which is 0 for a pinhole, and the focus depth.
struct Lens {
  float radius, focus;
};

// The constants that only colour outputs need.
struct Appearance {
  Lighting lighting{};
  SceneBackground background{};
  Lens lens{};
};

struct Snapshot : Appearance {
  // Converts a point from camera-relative world space to scene coordinates.
  [[nodiscard]] XyzDouble in_scene(const Xyz& point) const {
    return {eye[0] + point[0], eye[1] + point[1], eye[2] + point[2]};
  }

  // Returns the map that the background shows. `background.shows_environment` must be true.
  [[nodiscard]] const EnvironmentLight& shown_environment() const {
    return background.skybox ? *background.skybox : *lighting.environment;
  }

  ViewConstants view{};
  XyzDouble eye{};  // The camera's position in scene coordinates.
  Effects effects{};
  PreviousFrame previous{};  // Filled only for motion vectors.
};

}  // namespace tessera
