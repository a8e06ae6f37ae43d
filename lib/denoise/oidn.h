// Intel Open Image Denoise. It is loaded when it is first needed, so any build can use it where it is installed.
#pragma once

#include "denoise/noisy_frame.h"

namespace tessera {

// A pixel of its result depends on pixels this far away.
constexpr int oidn_reach = 128;

[[nodiscard]] bool has_oidn();

// Throws an `Error` that says how to get the library, unless it is there.
void require_oidn();

// Denoises `NoisyFrame::radiance`. It keeps all the detail of guides that are said to be clean, and so their noise too.
void denoise_with_oidn(NoisyFrame& frame, bool has_clean_guides, int threads);

}  // namespace tessera
