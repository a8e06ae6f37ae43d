// Finds silhouettes, creases and the edges of triangles in AOVs, and draws them as antialiased lines.
#pragma once

#include <tessera/frame.h>
#include <tessera/settings.h>

namespace tessera {

// AOVs with several samples for each pixel of the picture. They have depth and normals for `Edges::outlines`, and
// instance and triangle ids for `Edges::wireframe`.
struct EdgeSamples {
  const Frame& aovs;
  int per_pixel;      // Along each side.
  float sample_size;  // In scene units. In a perspective view, it is measured at a depth of 1.
  bool perspective;
  // The pixels to draw, counted from the first sample. The samples reach at least half a line and a pixel beyond them,
  // unless the frame ends before that.
  Region pixels;
};

// Draws the lines over the images that are not empty, which have the size of `samples.pixels`. `width` is in pixels.
// Call it inside an arena.
void draw_edges(const EdgeSamples& samples, const Edges& edges, float width, ImageView<Rgba8> color,
                ImageView<RgbaFloat> linear);

}  // namespace tessera
