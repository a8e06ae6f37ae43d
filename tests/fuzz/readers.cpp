// A libFuzzer target for the file readers. An input is either an image or a model. A model may be followed by a line of
// "--" and the contents of one more file, to which every path in the model resolves. Without libFuzzer, the program
// replays the files that it is given.
#include <tessera/framing.h>
#include <tessera/io.h>

#include <fstream>
#include <iostream>
#include <iterator>
#include <string_view>

#include "io/decode.h"
#include "scene/image_reducer.h"
#include "scene/mipmap.h"

namespace tessera {
namespace {

const LoadOptions options{
    .threads = 1,
    .limits = {.bytes = 1 << 24, .vertices = 1 << 16, .triangles = 1 << 16, .instances = 1 << 12, .texels = 1 << 18},
    .check_images = true};

void read_as_model(Bytes all) {
  constexpr std::string_view separator = "\n--\n";
  const std::size_t end = std::min(as_text(all).find(separator), all.size());
  const Bytes other_file = all.subspan(std::min(end + separator.size(), all.size()));
  const FileSource files = [&](const std::string& path) {
    return path.starts_with("gone") ? std::nullopt : std::optional(std::vector(other_file.begin(), other_file.end()));
  };
  Scene scene = load(all.first(end), all.size() % 2 == 0 ? "model" : "model.stl", files, options);
  if (!scene.animations().empty()) scene.pose(0, 0.5, 1);
  const Camera camera = frame_silhouette(scene);
  scene.fit_textures({&camera, 1}, {64, 64});
}

void read_as_image(Bytes all) {
  const Size size = decode_image(all, options).size();
  const Reduction reduction{static_cast<int>(all.size() % 5), all.size() % 2 == 0, true};
  if (std::max(size.width, size.height) <= Mipmap::max_side)
    static_cast<void>(make_lazy_image({all.begin(), all.end()}, size, "image", "")->read_reduced(reduction));
}

void read_input(Bytes all) {
  if (as_text(all).starts_with("#?") || as_text(all).starts_with("v/1\x01")) {
    static_cast<void>(decode_environment(all, options));
  } else if (is_supported_image(all)) {
    read_as_image(all);
  } else {
    read_as_model(all);
  }
}

}  // namespace
}  // namespace tessera

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    tessera::read_input({data, size});
  } catch (const tessera::FileError&) {
    return 0;  // rejecting the input is correct behaviour
  }
  return 0;
}

#ifndef TESSERA_LIBFUZZER
int main(int argc, char** argv) {
  for (const char* name : std::span(argv, argc).subspan(1)) {
    std::ifstream file(name, std::ios::binary);
    const std::vector<std::uint8_t> bytes(std::istreambuf_iterator<char>(file), {});
    for (std::size_t size = 0; size <= bytes.size(); ++size) LLVMFuzzerTestOneInput(bytes.data(), size);
    std::cout << name << ", whole and truncated at every byte\n";
  }
}
#endif
