// Finds out whether stray geometry spoils automatic framing.
#pragma once

#include <tessera/renderer.h>

#include <optional>
#include <string>

namespace cli {

// Returns a warning if the camera's picture is almost empty because a few primitives lie far from the rest. `framing`
// has the field of view and the aspect ratio. Of `settings`, only the deadline and the warnings are used.
std::optional<std::string> explain_empty_picture(const tessera::Scene& scene, const tessera::Camera& camera,
                                                 const tessera::Framing& framing, const tessera::Settings& settings,
                                                 const tessera::RendererOptions& renderer);

}  // namespace cli
