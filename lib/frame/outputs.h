// The list of a frame's output images.
#pragma once

#include <tessera/frame.h>
#include <tessera/settings.h>

namespace tessera {

// Calls `visit` with each output's name, and with its members of `Outputs`, `Frame` and `FrameView`.
void for_each_output(const auto& visit) {
  visit("color", &Outputs::color, &Frame::color, &FrameView::color);
  visit("linear", &Outputs::linear, &Frame::linear, &FrameView::linear);
  visit("depth", &Outputs::depth, &Frame::depth, &FrameView::depth);
  visit("normals", &Outputs::normals, &Frame::normals, &FrameView::normals);
  visit("positions", &Outputs::positions, &Frame::positions, &FrameView::positions);
  visit("instance_ids", &Outputs::instance_ids, &Frame::instance_ids, &FrameView::instance_ids);
  visit("triangle_ids", &Outputs::triangle_ids, &Frame::triangle_ids, &FrameView::triangle_ids);
  visit("labels", &Outputs::labels, &Frame::labels, &FrameView::labels);
  visit("motion", &Outputs::motion, &Frame::motion, &FrameView::motion);
  visit("base_color", &Outputs::base_color, &Frame::base_color, &FrameView::base_color);
  visit("uv", &Outputs::uv, &Frame::uv, &FrameView::uv);
  visit("sampled", &Outputs::sampled, &Frame::sampled, &FrameView::sampled);
  visit("warped_depth", &Outputs::warped_depth, &Frame::warped_depth, &FrameView::warped_depth);
  visit("shading_normals", &Outputs::shading_normals, &Frame::shading_normals, &FrameView::shading_normals);
  visit("rgb", &Outputs::rgb, &Frame::rgb, &FrameView::rgb);
  visit("guide_albedo", &Outputs::guide_albedo, &Frame::guide_albedo, &FrameView::guide_albedo);
  visit("guide_normals", &Outputs::guide_normals, &Frame::guide_normals, &FrameView::guide_normals);
}

inline Size output_size(const Settings& settings) { return settings.region ? settings.region->size : settings.size; }

// Allocates the images that the settings ask for, and frees the others. An image of the right size keeps its memory.
inline FrameView fit(Frame& frame, const Settings& settings) {
  FrameView targets;
  for_each_output([&]<class Pixel>(const char* /*name*/, auto wanted, Image<Pixel> Frame::*member, auto target) {
    Image<Pixel>& image = frame.*member;
    if (!(settings.outputs.*wanted) || image.size() != output_size(settings)) image = {};
    if (settings.outputs.*wanted && image.empty()) image = Image<Pixel>(output_size(settings));
    targets.*target = image;
  });
  return targets;
}

// Returns the targets other than those of the colour.
inline FrameView aovs_of(FrameView targets) {
  targets.color = targets.sampled = {};
  targets.linear = targets.guide_albedo = {};
  targets.guide_normals = {};
  targets.rgb = {};
  return targets;
}

inline Outputs outputs_of(const FrameView& targets) {
  Outputs outputs;
  for_each_output([&](const char* /*name*/, auto wanted, auto /*image*/, auto target) {
    outputs.*wanted = !(targets.*target).empty();
  });
  return outputs;
}

}  // namespace tessera
