// Validates the arguments of a frame. Each function throws `ArgumentError`.
#pragma once

#include <tessera/renderer.h>

#include <span>

namespace tessera {

void check_frame_size(Size size, const char* name = "frame");
void check_settings(const Settings& settings, const Scene& scene, std::size_t views);
void check_targets(const FrameView& targets, const Settings& settings);
void check_views(std::span<const View> views, const Settings& settings);

}  // namespace tessera
