// All that the stages read in one frame: the scene as one camera sees it, in plain types.
//
// "The world" here has the scene's axes but the camera at its origin. The move is made in doubles, so floats are
// enough afterwards, however far from the scene's origin the camera stands.
#pragma once

#include <tessera/image.h>

#include <vector>

#include "core/batch.h"
#include "core/buffer.h"
#include "core/plain.h"
#include "scene/material_data.h"
#include "scene/mesh_data.h"

namespace tessera {

// Clip space has four coordinates. x / w and y / w are pixels right of and below the frame's centre.
enum ClipRow { clip_x, clip_y, clip_w, clip_depth };

// The sizes of points and lines in pixels, or 0 in a scene that has none.
struct MarkSizes {
  // How far they can reach beyond their vertices.
  [[nodiscard]] float reach() const { return 0.5f * (point > line ? point : line); }

  float point = 0, line = 0;
};

struct View {
  // Reversed depth: it grows towards the camera, and is linear across a triangle's picture. It is its own inverse.
  [[nodiscard]] float nearness(float depth) const { return perspective ? 1 / depth : -depth; }

  Size size;
  int samples;  // in each pixel
  bool perspective;
  float near_depth, far_depth;  // the far one may be infinite
  Xyz forward;                  // the ray through the frame's centre, which starts at the origin
  RaySpread spread;             // every ray advances by one unit of depth for each length of its direction
  MarkSizes marks{};
};

// An instance that can show in the frame.
struct Draw {
  const MeshData* mesh;
  const MaterialData* material;
  Matrix<4> to_clip;
  Matrix<3> to_world;
  Matrix<3> normal_to_world;  // does not keep lengths
  Xyzw eye;                   // in the mesh's space; a direction if w is 0; all zero if back faces are drawn
  bool mirrored;
};

// A directional light.
struct Sun {
  Xyz to_light, irradiance;
};

// A point or spot light. Light culling loads it in quads.
struct Lamp {
  Xyz position;
  float range;
  Xyz axis;
  float outer_cosine;  // of the widest angle that gets light; -1 for a point light
  Xyz intensity;
  float inverse_range2;
  float cone_scale, cone_offset;  // from the cosine of the angle to the axis, to the fade between the two cones
};

struct Lighting {
  std::vector<Sun> suns;
  std::vector<Lamp> lamps;
  bool sky;    // the studio's soft light
  bool unlit;  // every material is drawn as unlit
};

// The light that is traced from surfaces. In `Mode::raster` there is none.
struct Effects {
  [[nodiscard]] bool bounce() const { return reflections || refraction; }
  [[nodiscard]] bool any() const { return shadows || bounce(); }

  bool shadows, reflections, refraction;
  int bounces;
  float exposure;
  float eye_distance;  // from the tracer's origin, along the farthest axis: the tracer's rounding grows with it
};

struct Snapshot {
  View view{};
  Buffer<Draw> draws{};  // indexed by an instance's slot plus one; only those that can show are filled
  Lighting lighting{};
  Effects effects{};
};

}  // namespace tessera
