// The subcommands of `tessera`. Each reports a failure by throwing.
#pragma once

#include "options.h"

namespace cli {

void render(const Options& options);
void bench(const Options& options);
void info(const Options& options);
void compare(const Options& options);

}  // namespace cli
