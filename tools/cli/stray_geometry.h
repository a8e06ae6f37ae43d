// Finds out whether stray geometry spoils a picture.
#pragma once

#include <tessera/renderer.h>

#include <optional>
#include <string>

namespace cli {

// Returns a warning if the camera's picture is almost empty because a few primitives lie far from the rest. `is_aimed`
// is true if the camera does not depend on the scene's bounds.
std::optional<std::string> explain_empty_picture(const tessera::Scene& scene, const tessera::Camera& camera,
                                                 bool is_aimed, const tessera::Settings& settings,
                                                 const tessera::RendererOptions& renderer);

}  // namespace cli
