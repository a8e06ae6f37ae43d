// The JSON file of --label-map.
#pragma once

#include <tessera/scene.h>

#include <string>

namespace cli {

// Gives each instance the label that the file has for its name, or 0. Throws `FileError`.
void apply_label_map(const std::string& file, tessera::Scene& scene);

}  // namespace cli
