// Loads the models that the command line names into one scene.
#pragma once

#include <tessera/io.h>

#include <vector>

#include "options.h"

namespace cli {

// One model without a pose is the scene itself. Otherwise each model is an object, which has its file's path as its
// name, and its place on the command line as its label, counted from 1. A file that is named twice is loaded once.
tessera::Scene load_models(const Options& options, const tessera::LoadOptions& settings);

// Returns the index in `Scene::animations` of the first animation of each model that has any.
std::vector<std::size_t> first_animations(const tessera::Scene& scene);

}  // namespace cli
