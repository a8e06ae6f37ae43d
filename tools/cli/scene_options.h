// The options that choose what is rendered: the model, its animation and the camera.
#pragma once

#include "option_group.h"

namespace cli {

// Adds --limits and --timeout.
void add_limit_options(OptionGroup& group, Options& options);

void add_load_options(CLI::App& command, Options& options);

// Adds the options of the camera and of animation.
void add_view_options(CLI::App& command, Options& options);

}  // namespace cli
