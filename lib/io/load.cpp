// Implements `load`.
#include <tessera/io.h>

#include <new>

#include "core/threads.h"
#include "io/invisibility.h"
#include "io/loader.h"
#include "io/readers.h"
#include "io/texture_checks.h"
#include "scene/texture_reduction.h"

namespace tessera {
namespace {

// `input` is a path or a span of bytes.
Scene load_from(const auto& input, const std::filesystem::path& file, const FileSource* files,
                const LoadOptions& options) try {
  require_not_negative(options.max_texture_size, "the greatest size of a texture");
  const Source source(input);
  Arena arena(options.threads);
  try {
    Loader loader(file, files, options);
    loader.count_against(&LoadLimits::bytes, source.size());
    arena.run(
        [&] {
          read_model(source, loader);
          loader.scene.make_static();
          check_packed_textures(loader);
          if (options.check_images || options.strict) check_images(loader);
          if (is_invisible(detail::Access::read(loader.scene)))
            loader.warn("the model is invisible, since all of it is fully transparent");
          if (options.max_texture_size > 0) limit_texture_size(loader.scene, options.max_texture_size);
        },
        loader.interrupt());
    if (primitives_of(loader.scene.counts()) == 0) loader.warn("the scene has no triangles, lines or points");
    return std::move(loader.scene);
  } catch (const ArgumentError& error) {
    throw FileError(file, error.what());
  }
} catch (const std::bad_alloc&) {
  throw FileError(file, "there is not enough memory to load it");
}

}  // namespace

Scene load(const std::filesystem::path& file, const LoadOptions& options) {
  return load_from(file, file, nullptr, options);
}

Scene load(std::span<const std::uint8_t> bytes, const std::string& name, const FileSource& files,
           const LoadOptions& options) {
  return load_from(bytes, name, &files, options);
}

}  // namespace tessera
