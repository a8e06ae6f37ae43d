// The subcommands of `tessera`. Each reports a failure by throwing.
#pragma once

#include "options.h"

namespace cli {

class FrameSequence;

void render(const Options& options);
// The work of `render`, once the scene is loaded. Returns the number of frames that were not skipped.
std::size_t render_sequence(FrameSequence& sequence);
// It prints the failure of each model itself, and returns the exit code.
int thumbnail(Options options);
void bench(const Options& options);
void info(const Options& options);
void compare(const Options& options);

}  // namespace cli
