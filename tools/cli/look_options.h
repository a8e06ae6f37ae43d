// The options that give a model the look of a product picture, and the defaults that `thumbnail` has for all options.
#pragma once

#include "settings_options.h"

namespace cli {

void add_look_options(CLI::App& command, Options& options, FeatureOptions& features);

// Makes a command that has the options of `render` start from those of `thumbnail_settings`, and say so in its help.
void use_thumbnail_defaults(CLI::App& command, Options& options, FeatureOptions& features);

}  // namespace cli
