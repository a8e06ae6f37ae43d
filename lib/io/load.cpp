#include <tessera/io.h>

#include <algorithm>
#include <new>
#include <string_view>

#include "core/threads.h"
#include "io/file.h"
#include "io/gltf/gltf.h"
#include "scene/scene_data.h"

namespace tessera {
namespace {

// Names what people are often left with in place of a model.
void refuse_if_no_model(const std::filesystem::path& file, Bytes bytes) {
  std::string_view start = as_text(bytes);
  if (start.starts_with("\xef\xbb\xbf")) start.remove_prefix(3);
  start.remove_prefix(std::min(start.find_first_not_of(" \t\r\n"), start.size()));
  if (start.starts_with("glTF") || start.starts_with('{')) return;
  if (start.empty()) throw FileError(file, "the file is empty");
  if (is_lfs_pointer(bytes)) throw FileError(file, lfs_advice);
  if (start.starts_with('<')) throw FileError(file, "this is a web page or XML, not a glTF or GLB file");
  if (start.starts_with("\xff\xfe") || start.starts_with("\xfe\xff")) {
    throw FileError(file, "the text is UTF-16, but glTF must be UTF-8");
  }
  throw FileError(file, "this is not a glTF or GLB file, the only formats that can be read");
}

}  // namespace

Scene load(const std::filesystem::path& file, const LoadOptions& options) {
  Arena arena(options.threads);
  Warnings warnings(file, options);
  try {
    std::vector<std::uint8_t> bytes = read_file(file);
    refuse_if_no_model(file, bytes);
    Scene scene = gltf::read(file, std::move(bytes), warnings);
    // The images that materials need are decoded here and not in the first frame, so that a damaged one is an error of
    // loading.
    arena.run([&] { detail::Access::read(scene).prepare_materials(); });
    return scene;
  } catch (const std::bad_alloc&) {
    throw FileError(file, "there is not enough memory to load it");
  }
}

}  // namespace tessera
