// The pictures of a frame, as one list.
#pragma once

#include <tessera/frame.h>
#include <tessera/settings.h>

namespace tessera {

// Calls `visit` with each one's name, and its members of `Outputs`, `Frame` and `Targets`.
void for_each_output(const auto& visit) {
  visit("color", &Outputs::color, &Frame::color, &Targets::color);
  visit("linear", &Outputs::linear, &Frame::linear, &Targets::linear);
  visit("depth", &Outputs::depth, &Frame::depth, &Targets::depth);
  visit("normals", &Outputs::normals, &Frame::normals, &Targets::normals);
  visit("positions", &Outputs::positions, &Frame::positions, &Targets::positions);
  visit("instance_ids", &Outputs::instance_ids, &Frame::instance_ids, &Targets::instance_ids);
  visit("triangle_ids", &Outputs::triangle_ids, &Frame::triangle_ids, &Targets::triangle_ids);
  visit("labels", &Outputs::labels, &Frame::labels, &Targets::labels);
  visit("motion", &Outputs::motion, &Frame::motion, &Targets::motion);
  visit("base_color", &Outputs::base_color, &Frame::base_color, &Targets::base_color);
  visit("uv", &Outputs::uv, &Frame::uv, &Targets::uv);
  visit("sampled", &Outputs::sampled, &Frame::sampled, &Targets::sampled);
  visit("warped_depth", &Outputs::warped_depth, &Frame::warped_depth, &Targets::warped_depth);
}

inline Size output_size(const Settings& settings) { return settings.region ? settings.region->size : settings.size; }

// Gives a frame the pictures that the settings ask for, in the memory that it has if that fits.
inline Targets fit(Frame& frame, const Settings& settings) {
  Targets targets;
  for_each_output([&]<class Pixel>(const char* /*name*/, auto wanted, Image<Pixel> Frame::*picture, auto target) {
    Image<Pixel>& image = frame.*picture;
    if (!(settings.outputs.*wanted) || image.size() != output_size(settings)) image = {};
    if (settings.outputs.*wanted && image.empty()) image = Image<Pixel>(output_size(settings));
    targets.*target = image;
  });
  return targets;
}

inline Outputs outputs_of(const Targets& targets) {
  Outputs outputs;
  for_each_output([&](const char* /*name*/, auto wanted, auto /*picture*/, auto target) {
    outputs.*wanted = !(targets.*target).empty();
  });
  return outputs;
}

}  // namespace tessera
