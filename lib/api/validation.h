// Validates the arguments of a frame. Each function throws `ArgumentError`.
#pragma once

#include <tessera/frame.h>
#include <tessera/settings.h>

#include <span>

namespace tessera {

void check_frame_size(Size size, const char* name = "frame");
void check_settings(const Settings& settings, const Scene& scene, std::span<const Camera> cameras);
void check_targets(const FrameView& targets, const Settings& settings);

}  // namespace tessera
