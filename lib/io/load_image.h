// `load_image` and `load_environment` for any source. `name` is what messages call the input.
#pragma once

#include <tessera/io.h>

#include "io/source.h"

namespace tessera {

Image<Rgba8> read_image(const Source& source, const std::filesystem::path& name, const LoadOptions& options);
Environment read_environment(const Source& source, const std::filesystem::path& name, const LoadOptions& options);

}  // namespace tessera
