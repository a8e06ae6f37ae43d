#pragma once

#include <cstdint>
#include <span>

#include "core/tile.h"
#include "scene/snapshot.h"
#include "trace/traced_scene.h"

namespace tessera {

// A `Ray` with a unit direction, measured from the tracer's origin. The kernels load it as two groups of four floats.
struct PlainRay {
  Xyz origin;
  float start;
  Xyz direction;
  float end;
};

struct PlainHit {
  int instance, triangle;
  float distance;
  float second, third;  // The barycentric coordinates of those corners.
};

// The vector code of ray queries, for one instruction set.
struct RayQueryKernels {
  // The distance of this hit is a depth along the view axis.
  PlainHit (*pick)(const Snapshot& snapshot, const DrawTable& draws, const TracedScene& scene, Point pixel);
  void (*intersect)(const TracedScene& scene, std::span<const PlainRay> rays, bool both_faces, PlainHit* hits);
  void (*occlude)(const TracedScene& scene, std::span<const PlainRay> rays, std::uint8_t* occluded);
  // Evaluates the surfaces of at most `block_pixels` hits, whose instances are indices into `draws`. A miss gets zeros.
  // `normals` and `base_color` may be null.
  void (*resolve)(const DrawTable& draws, std::span<const PlainRay> rays, const PlainHit* hits, Xyz* normals,
                  RgbaFloat* base_color);
};

}  // namespace tessera
