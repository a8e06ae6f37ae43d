// The JSON file of --annotations.
#pragma once

#include <tessera/annotation.h>
#include <tessera/scene.h>

#include <span>
#include <string>

namespace cli {

// The write is atomic. Throws `FileError`.
void save_annotations(std::span<const tessera::Annotation> annotations, const tessera::Scene& scene, tessera::Size size,
                      tessera::Grouping grouping, const std::string& file);

}  // namespace cli
