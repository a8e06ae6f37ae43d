// The models of `tessera thumbnail`, and the names of their pictures.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "options.h"

namespace cli {

struct ListedModel {
  std::string file;
  std::string name{};                  // It replaces {name} in the names of the outputs.
  std::optional<std::string> fault{};  // It is set for a folder that has no model, or that cannot be read.
};

// Replaces each folder by the models in it and below it, and drops repeated files. No two models get the same output.
// Throws `UsageError` if that needs a {name} that an output lacks.
std::vector<ListedModel> list_models(const Options& options);

}  // namespace cli
